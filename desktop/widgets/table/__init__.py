"""The parts of `table_view.TableView`."""
