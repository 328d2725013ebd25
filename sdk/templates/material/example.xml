<!-- Four vortices squeeze a soft disc, which springs back. -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="64"/>

  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.005" vorticity="4 * sin(2 * pi * x) * sin(2 * pi * y)"/>
  <time end="1"/>

  <elastic-body name="disc" density="1">
    <shape type="circle" center="0.5, 0.5" radius="0.2"/>
    <material type="@NAME@" shear-modulus="1" stiffening="2"/>
  </elastic-body>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="images" every="0.1"/>
</simulation>
