<?xml version="1.0" encoding="UTF-8"?>
<!-- A Taylor-Green vortex squeezes a soft disc, which then rings down. -->
<simulation format="2" name="soft-disc">
  <parameter name="n" value="256"/>
  <parameter name="psi" value="0.05"/>

  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="1e-3" vorticity="8 * pi^2 * psi * sin(2 * pi * x) * sin(2 * pi * y)"/>
  <time end="1"/>

  <elastic-body name="disc">
    <shape type="circle" center="0.5, 0.5" radius="0.2"/>
    <material type="neo-hookean" shear-modulus="1"/>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.01"/>
  <output type="frames" every="0.25"/>
  <output type="images" every="0.02"/>
</simulation>
