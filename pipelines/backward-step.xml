<?xml version="1.0" encoding="UTF-8"?>
<!-- Gartling's backward-facing step at Re = 800. The lower half of the inflow is shut, and is the face of the step. -->
<simulation format="2" name="backward-step">
  <parameter name="n" value="48"/>

  <domain origin="0, -0.5" size="30, 1" cells="30 * n" x="inflow, outflow" y="wall">
    <inflow side="left" velocity="max(24 * y * (0.5 - y), 0), 0"/>
  </domain>
  <fluid density="1" viscosity="1 / 800"/>
  <time end="400" steady="true"/>

  <pipeline base="standard"/>

  <output type="series" every="1"/>
  <output type="frames" every="100"/>
  <output type="images" every="5" size="1440" field="velocity.x" streamlines="12"/>
</simulation>
