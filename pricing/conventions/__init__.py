"""Calendars, day counts, schedules, currencies and ratings."""
