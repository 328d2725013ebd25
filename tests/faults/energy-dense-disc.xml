<!-- A dense soft disc lies in a faint flow. -->
<simulation format="1">
  <domain origin="-0.5, -0.25" size="1, 0.5" cells="96" x="periodic" y="periodic"/>
  <fluid density="1" viscosity="2e-5" vorticity="1e-4 * sin(2 * pi * x + 0.3) * sin(4 * pi * y + 0.7)"/>
  <time end="30"/>
  <elastic-body name="disc" density="2">
    <shape type="circle" center="0.003, 0.002" radius="0.15"/>
    <material type="neo-hookean" shear-modulus="1"/>
  </elastic-body>
  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="stress"/>
    <stage type="baroclinic"/>
    <stage type="remeshing"/>
  </pipeline>
  <output type="series" every="0.5"/>
</simulation>
