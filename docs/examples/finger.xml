<?xml version="1.0" encoding="UTF-8"?>
<!-- A silicone finger stands on the floor of a tank of water. Its actuator is switched on, and it bends, overshoots
     and rings. The units are SI. -->
<simulation format="2" name="finger">
  <parameter name="across" value="8"/> <!-- cells across the finger -->
  <parameter name="L" value="0.05"/>
  <parameter name="d" value="0.005"/>

  <domain origin="-0.6 * L, 0" size="1.2 * L, 1.4 * L" cells="12 * across" x="unbounded" y="wall, unbounded"/>
  <fluid density="1000" viscosity="1e-3"/>
  <time end="3"/>

  <elastic-body name="finger" density="1070">
    <shape type="rectangle" center="0, L / 2" size="d, L"/>
    <material type="neo-hookean" shear-modulus="5e4"/>
    <activation type="bending" center="0, 0" angle="pi / 2" strength="2" signal="tanh(t / 0.15)^2"/>
  </elastic-body>
  <probe name="tip" body="finger" at="0, L"/>

  <pipeline base="standard"/>

  <output type="series" every="0.01"/>
  <output type="images" every="0.05"/>
</simulation>
