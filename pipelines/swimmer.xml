<?xml version="1.0" encoding="UTF-8"?>
<!-- A soft bar swims like a jellyfish. A muscle in its middle stretches the upper side and shortens the lower,
     by up to 2.2 times, twice in each period T. -->
<simulation format="2" name="swimmer">
  <parameter name="n" value="384"/>
  <parameter name="L" value="0.2"/>
  <parameter name="d" value="0.024"/>
  <parameter name="T" value="3.125"/>

  <domain size="1, 1" cells="n, n" x="unbounded" y="unbounded" follow="swimmer"/>
  <fluid density="1" viscosity="1e-3"/>
  <time end="8 * T"/>

  <elastic-body name="swimmer">
    <shape type="capsule" from="0.5 - L / 2, 0.35" to="0.5 + L / 2, 0.35" radius="d / 2"/>
    <material type="neo-hookean" shear-modulus="2.5"/>
    <activation type="bending" center="0.5, 0.35" strength="ln(2.2) / (0.35 * d)" signal="sin(2 * pi * t / T)^8">
      <shape type="capsule" from="0.5 - 0.28 * L, 0.35" to="0.5 + 0.28 * L, 0.35" radius="0.35 * d"/>
    </activation>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="T / 100"/>
  <output type="frames" every="T / 2"/>
  <output type="images" every="T / 16"/>
</simulation>
