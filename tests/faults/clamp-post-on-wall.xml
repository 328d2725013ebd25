<!-- A soft post stands on a no-slip floor in a driven flow. -->
<simulation format="1">
  <parameter name="n" value="128"/>
  <parameter name="G" value="300"/>
  <parameter name="base" value="0"/>
  <parameter name="s" value="0"/>
  <domain origin="-1,0" size="2, 1" cells="n" x="periodic" y="wall"/>
  <fluid density="1" viscosity="0.05"/>
  <time end="4"/>
  <elastic-body name="flap">
    <shape type="rectangle" center="0,0.25-s/2" size="0.125,0.5+s"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>
  <probe name="A" body="flap" at="0,0.49"/>
  <probe name="R" body="flap" at="0,0.01"/>
  <pipeline>
    <stage type="poisson"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="forcing" force="0.5,0"/>
    <stage type="stress"/>
    <stage type="body-force"/>
    <stage type="remeshing"/>
  </pipeline>
  <output type="series" every="0.1"/>
</simulation>
