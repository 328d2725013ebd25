<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder on a spring in a stream at Re = 150, with an actuator that can push it across the stream. -->
<simulation format="2" name="sprung">
  <parameter name="n" value="240"/>
  <control name="push" value="0"/>

  <domain origin="-1.5, -4" size="12, 8" cells="n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="1 / 150" free-stream="1, 0"/>
  <time end="60"/>

  <rigid-body name="cylinder" density="8 / pi">
    <shape type="circle" center="0, 0" radius="0.5"/>
    <motion type="spring" stiffness="2 * (2 * pi / 4)^2" rest="0, 0.2" force="0, push" locked="x, angle" velocity="0, 0"/>
  </rigid-body>

  <pipeline base="standard">
    <stage type="outflow" side="right" width="3"/>
  </pipeline>

  <output type="series" every="0.1"/>
</simulation>
