<?xml version="1.0" encoding="UTF-8"?>
<!-- Six bars with the same shear modulus hang by their tops and are stretched by their own weight. From the left:
     neo-Hookean, Gent, Fung, Ogden, fibres at a slant (which make it curl), and a viscoelastic solid that creeps. -->
<simulation format="2" name="materials">
  <parameter name="n" value="288"/>
  <parameter name="G" value="1"/>
  <parameter name="g" value="6"/>

  <domain origin="0, 0" size="1.5, 1" cells="n, 2 * n / 3" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0.002" gravity="0, -g"/>
  <time end="3"/>

  <elastic-body name="neo-hookean" density="2">
    <shape type="capsule" from="0.2, 0.88" to="0.2, 0.55" radius="0.05"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>
  <elastic-body name="gent" density="2">
    <shape type="capsule" from="0.42, 0.88" to="0.42, 0.55" radius="0.05"/>
    <material type="gent" shear-modulus="G" stretch-limit="1.5"/>
  </elastic-body>
  <elastic-body name="fung" density="2">
    <shape type="capsule" from="0.64, 0.88" to="0.64, 0.55" radius="0.05"/>
    <material type="fung" shear-modulus="G" stiffening="1"/>
  </elastic-body>
  <elastic-body name="ogden" density="2">
    <shape type="capsule" from="0.86, 0.88" to="0.86, 0.55" radius="0.05"/>
    <material type="ogden" shear-modulus="G" exponent="4"/>
  </elastic-body>
  <elastic-body name="fibers" density="2">
    <shape type="capsule" from="1.08, 0.88" to="1.08, 0.55" radius="0.05"/>
    <material type="fiber-reinforced" shear-modulus="G" reinforcement="2" angle="1.2"/>
  </elastic-body>
  <elastic-body name="viscoelastic" density="2">
    <shape type="capsule" from="1.3, 0.88" to="1.3, 0.55" radius="0.05"/>
    <material type="standard-linear-solid" shear-modulus="G" relaxing-ratio="3" relaxation-time="0.25"/>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="body-force"/>
    <stage type="contact"/>
    <stage type="tether">
      <anchor body="neo-hookean" center="0.2, 0.88" radius="0.045"/>
      <anchor body="gent" center="0.42, 0.88" radius="0.045"/>
      <anchor body="fung" center="0.64, 0.88" radius="0.045"/>
      <anchor body="ogden" center="0.86, 0.88" radius="0.045"/>
      <anchor body="fibers" center="1.08, 0.88" radius="0.045"/>
      <anchor body="viscoelastic" center="1.3, 0.88" radius="0.045"/>
    </stage>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.01"/>
  <output type="frames" every="0.5"/>
  <output type="images" every="0.03" size="720"/>
</simulation>
