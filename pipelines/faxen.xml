<?xml version="1.0" encoding="UTF-8"?>
<!-- A cylinder is towed along the middle of a channel in Stokes flow. The channel's ends are far
     enough to leave the drag alone, and no fluid passes through it. -->
<simulation format="2" name="faxen">
  <parameter name="n" value="384"/>
  <parameter name="radius" value="0.2"/>

  <domain origin="-3, -1" size="6, 2" cells="n" x="periodic" y="wall"/>
  <fluid viscosity="1" inertia="false"/>
  <time end="0.1"/>

  <rigid-body name="cylinder">
    <shape type="circle" center="0, 0" radius="radius"/>
    <motion type="prescribed" displacement="t, 0"/>
  </rigid-body>

  <pipeline base="standard">
    <stage type="poisson" mean-flow="held"/>
  </pipeline>

  <output type="series" every="0.01"/>
  <output type="frames" every="0.1"/>
</simulation>
