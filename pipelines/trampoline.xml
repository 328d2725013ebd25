<?xml version="1.0" encoding="UTF-8"?>
<!-- A rigid ball, a little denser than the fluid, falls on a soft beam that is tied down at both ends.
     Try cauchy = 0.32, 0.64, 1.29 (softer as it grows) and ericksen = 0.76e-4, 1.53e-4, 3.06e-4 (more viscous). -->
<simulation format="2" name="trampoline">
  <parameter name="n" value="256"/>
  <parameter name="cauchy" value="1.29"/>
  <parameter name="ericksen" value="1.53e-4"/>
  <parameter name="g" value="49.05"/>
  <parameter name="D" value="0.24"/>
  <parameter name="G" value="1.1 * D * g / cauchy"/>
  <parameter name="mu" value="ericksen * G * 0.56 / sqrt(D * g)"/>

  <domain origin="0, 0" size="1, 1" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="mu" gravity="0, -g"/>
  <time end="28 * sqrt(D / g)"/>

  <rigid-body name="ball" density="1.1">
    <shape type="circle" center="0.5, 0.7" radius="D / 2"/>
    <motion type="free"/>
  </rigid-body>
  <elastic-body name="trampoline" density="1.1" viscosity="mu">
    <shape type="capsule" from="0.22, 0.3" to="0.78, 0.3" radius="0.05"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="body-force"/>
    <stage type="contact"/>
    <stage type="tether">
      <anchor body="trampoline" center="0.22, 0.3" radius="0.025"/>
      <anchor body="trampoline" center="0.78, 0.3" radius="0.025"/>
    </stage>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.005"/>
  <output type="frames" every="0.1"/>
  <output type="images" every="0.02"/>
</simulation>
