<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-aliquot">
    <comment>Aliquot workspace</comment>
    <comment xml:lang="sk">Pracovný súbor Aliquot</comment>
    <comment xml:lang="cs">Pracovní soubor Aliquot</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="aliquot"/>
    <glob pattern="*.aliquot"/>
  </mime-type>
</mime-info>
