<?xml version="1.0" encoding="UTF-8"?>
<!-- A thousand discs, soft and rigid by turns, are sheared between two sliding walls. Each has a radius of 16 cells.
     The box grows with n; the number of discs that fit is about (n / 64)^2. -->
<simulation format="2" name="suspension">
  <parameter name="n" value="2048"/>
  <parameter name="bodies" value="min(1000, floor(n / 64)^2)"/>
  <parameter name="L" value="n / 16"/>
  <parameter name="shear" value="0.05"/>
  <parameter name="scatter" value="1.4"/> <!-- of the centres about a square lattice -->
  <parameter name="across" value="max(ceil(sqrt(bodies)), 1)"/>

  <domain origin="0, -L / 2" size="L, L" cells="n, n" x="periodic" y="wall">
    <wall side="bottom" velocity="-shear * L / 2"/>
    <wall side="top" velocity="shear * L / 2"/>
  </domain>
  <fluid density="1" viscosity="0.05" vorticity="-shear"/>
  <time end="20"/>

  <repeat index="i" count="bodies">
    <parameter name="X" value="L / across * (mod(i, across) + 0.5) + scatter * (random(i, 0) - 0.5)"/>
    <parameter name="Y" value="L / across * (floor(i / across) + 0.5) + scatter * (random(i, 1) - 0.5) - L / 2"/>
    <repeat index="k" count="mod(i + floor(i / across), 2)">
      <rigid-body name="disc{i}">
        <shape type="circle" center="X, Y" radius="1"/>
      </rigid-body>
    </repeat>
    <repeat index="k" count="1 - mod(i + floor(i / across), 2)">
      <elastic-body name="disc{i}">
        <shape type="circle" center="X, Y" radius="1"/>
        <material type="neo-hookean" shear-modulus="0.5"/>
      </elastic-body>
    </repeat>
  </repeat>

  <pipeline>
    <stage type="projection"/>
    <stage type="penalization"/>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="body-force"/>
    <stage type="contact"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>

  <output type="series" every="0.5"/>
  <output type="frames" every="20"/>
  <output type="images" every="1" size="1600" material-grid="false"/>
</simulation>
