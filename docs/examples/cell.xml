<?xml version="1.0" encoding="UTF-8"?>
<!-- Water carries a soft cell along a channel, halfway between the middle and a wall, where the shear stretches it.
     The units are SI. -->
<simulation format="2" name="cell">
  <parameter name="n" value="240"/>
  <parameter name="W" value="60e-6"/> <!-- the channel's width -->
  <parameter name="U" value="0.2"/> <!-- the mean speed -->
  <parameter name="G" value="200"/>

  <domain origin="0, -W / 2" size="3 * W, W" cells="n" x="inflow, outflow" y="wall">
    <inflow side="left" velocity="1.5 * U * (1 - (2 * y / W)^2), 0"/>
  </domain>
  <fluid density="1000" viscosity="1e-3" vorticity="12 * U * y / W^2"/>
  <time end="W / U"/>

  <elastic-body name="cell" density="1050">
    <shape type="circle" center="0.75 * W, -W / 4" radius="5e-6"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>

  <pipeline base="standard"/>

  <output type="series" every="0.01 * W / U"/>
  <output type="images" every="0.05 * W / U" field="velocity"/>
</simulation>
