<?xml version="1.0" encoding="UTF-8"?>
<!-- The swimmer, followed by two of three quarters its size. Its wake draws them in until contact acts, and
     they turn outwards by a right angle. -->
<simulation format="2" name="swimmers">
  <parameter name="n" value="384"/>
  <parameter name="T" value="3.125"/>

  <domain size="1, 1" cells="n, n" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="1e-3"/>
  <time end="8 * T"/>

  <!-- swimmer0 is on the left, swimmer1 leads, and swimmer2 is on the right. -->
  <repeat index="i" count="3">
    <parameter name="X" value="0.375 + 0.125 * i"/>
    <parameter name="Y" value="i == 1 ? 0.35 : 0.25625"/>
    <parameter name="L" value="i == 1 ? 0.2 : 0.15"/>
    <parameter name="d" value="0.12 * L"/>
    <elastic-body name="swimmer{i}">
      <shape type="capsule" from="X - L / 2, Y" to="X + L / 2, Y" radius="d / 2"/>
      <material type="neo-hookean" shear-modulus="2.5"/>
      <activation type="bending" center="X, Y" strength="ln(2.2) / (0.35 * d)" signal="sin(2 * pi * t / T)^8">
        <shape type="capsule" from="X - 0.28 * L, Y" to="X + 0.28 * L, Y" radius="0.35 * d"/>
      </activation>
    </elastic-body>
  </repeat>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="body-force"/>
    <stage type="contact"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="T / 100"/>
  <output type="frames" every="T / 2"/>
  <output type="images" every="T / 16"/>
</simulation>
