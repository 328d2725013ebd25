<?xml version="1.0" encoding="UTF-8"?>
<!-- A rigid head is pushed through water by a tail of 50 micrometres, along which a wave of bending runs 20 times a
     second. The units are SI. -->
<simulation format="2" name="flagellate">
  <parameter name="n" value="192"/>
  <parameter name="L" value="50e-6"/>
  <parameter name="f" value="20"/>

  <domain origin="-2 * L, -0.75 * L" size="4 * L, 1.5 * L" cells="n" x="periodic" y="wall"/>
  <fluid density="1000" viscosity="1e-3" inertia="false"/>
  <time end="8 / f"/>

  <rigid-body name="head" density="1100">
    <shape type="ellipse" center="0.5 * L, 0" radii="0.12 * L, 0.08 * L"/>
  </rigid-body>
  <rod name="tail" from="0.38 * L, 0" to="-0.62 * L, 0" start="clamped" start-body="head" bending-stiffness="1e-14"
       curvature="7 / L * sin(2 * pi * (1.5 * s / L - f * t)) * tanh(2 * f * t)"/>

  <pipeline base="standard"/>

  <output type="series" every="0.05 / f"/>
  <output type="frames" every="2 / f"/>
  <output type="images" every="0.1 / f"/>
</simulation>
