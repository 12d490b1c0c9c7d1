<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-netdesign">
    <comment>netdesigner network</comment>
    <sub-class-of type="application/json"/>
    <icon name="netdesigner"/>
    <glob pattern="*.netdesign"/>
  </mime-type>
</mime-info>
