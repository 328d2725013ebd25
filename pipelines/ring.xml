<?xml version="1.0" encoding="UTF-8"?>
<!-- A ring under tension starts as a slight ellipse, and swings about the circle, as a drop does. -->
<simulation format="2" name="ring">
  <parameter name="n" value="144"/>
  <parameter name="flattening" value="0.03"/>

  <domain origin="-2.25, -2.25" size="4.5, 4.5" cells="n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0.01"/>
  <time end="12"/>

  <membrane name="ring" tension="1" stretch-stiffness="0">
    <shape type="ellipse" center="0, 0" radii="1 + flattening, 1 / (1 + flattening)"/>
  </membrane>
  <probe name="rim" body="ring" at="1 + flattening, 0"/>
  <probe name="inside" at="0, 0"/>
  <probe name="outside" at="1.5, 1.5"/>

  <pipeline base="standard">
    <stage type="pressure"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="4"/>
</simulation>
