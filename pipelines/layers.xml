<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft layer lies between two layers of fluid, and two plates shear them to and fro. Nothing varies along y.
     Try density = 2, or c3 = 0.04 for a Mooney-Rivlin solid that stiffens. -->
<simulation format="2" name="layers">
  <parameter name="n" value="128"/>
  <parameter name="density" value="1"/>
  <parameter name="c3" value="0"/>
  <parameter name="speed" value="0.4"/>

  <domain origin="-0.5, 0" size="1, 4 / n" cells="n, 4" x="unbounded" y="periodic"/>
  <fluid density="1" viscosity="0.02"/>
  <time end="20"/>

  <elastic-body name="layer" density="density" viscosity="0.002">
    <shape type="slab" axis="y" from="-0.2" to="0.2"/>
    <material type="mooney-rivlin" shear-modulus="0.02" c3="c3"/>
  </elastic-body>
  <rigid-body name="left">
    <shape type="slab" axis="y" from="-0.48" to="-0.4"/>
    <motion type="prescribed" displacement="0, -speed / pi * (1 - cos(pi * t))"/>
  </rigid-body>
  <rigid-body name="right">
    <shape type="slab" axis="y" from="0.4" to="0.48"/>
    <motion type="prescribed" displacement="0, speed / pi * (1 - cos(pi * t))"/>
  </rigid-body>
  <probe name="interface" at="0.2, 0"/>

  <pipeline>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="0.5"/>
</simulation>
