<?xml version="1.0" encoding="UTF-8"?>
<!-- A sorter for cells, drawn as a picture. Water at 1 mm/s carries them in one after another, near the lower wall. The
     shear stretches a soft one, which then drifts off that wall and passes the branch. A stiff one stays near it, and is
     drawn down the branch. The units are SI, and Re is 0.01. -->
<simulation format="2" name="sorter">
  <parameter name="n" value="200"/>
  <parameter name="um" value="1e-6"/>

  <domain size="150 * um, 60 * um" cells="n" x="inflow, outflow" y="outflow, wall">
    <inflow side="left" velocity="6e-3 * (y - 27 * um) * (57 * um - y) / (30 * um)^2, 0"/>
    <outflow side="bottom" pressure="0.14"/>
  </domain>
  <fluid density="1000" viscosity="1e-3" inertia="false"/>
  <time end="0.27"/>

  <rigid-body name="device">
    <shape type="image" file="sorter.png" scale="150 * um" position="75 * um, 30 * um"/>
    <motion type="fixed"/>
  </rigid-body>
  <repeat count="2">
    <elastic-body name="stiff{i}" enters="0.07 * i">
      <shape type="circle" center="9 * um, 35.5 * um" radius="4.5 * um"/>
      <material type="neo-hookean" shear-modulus="10"/>
    </elastic-body>
    <elastic-body name="soft{i}" enters="0.07 * i + 0.035">
      <shape type="circle" center="9 * um, 35.5 * um" radius="4.5 * um"/>
      <material type="neo-hookean" shear-modulus="0.2"/>
    </elastic-body>
  </repeat>

  <pipeline base="standard">
    <stage type="tracers" count="600"/>
    <stage type="contact" width="1.5 * h"/>
  </pipeline>

  <output type="series" every="0.002"/>
  <output type="frames" every="0.03"/>
  <output type="images" every="0.004" size="800" field="velocity" streamlines="10"/>
</simulation>
