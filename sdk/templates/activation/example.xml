<!-- A soft disc pulsates in still fluid. -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="64"/>

  <domain size="1, 1" cells="n, n" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="0.005"/>
  <time end="1"/>

  <elastic-body name="disc" density="1">
    <shape type="circle" center="0.5, 0.5" radius="0.2"/>
    <material type="neo-hookean" shear-modulus="1"/>
    <activation type="@NAME@" period="1" strain="0.2"/>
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
