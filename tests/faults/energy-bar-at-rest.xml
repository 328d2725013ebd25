<!-- A bar with no load lies in still fluid. -->
<simulation format="1">
  <parameter name="n" value="96"/>
  <parameter name="G" value="100"/>
  <parameter name="T" value="0.2"/>
  <domain origin="-0.375,-0.25" size="1.5, 0.5" cells="n" x="wall" y="wall"/>
  <fluid density="1" viscosity="0.002"/>
  <time end="12"/>
  <elastic-body name="flag">
    <shape type="capsule" from="-0.1,0" to="0.7,0" radius="T/2"/>
    <material type="neo-hookean" shear-modulus="G"/>
  </elastic-body>
  <probe name="A" body="flag" at="0.79,0"/>
  <pipeline>
    <stage type="poisson"/>
    <stage type="penalization"/>
    <record/>
    <stage type="inverse-map"/>
    <stage type="stress"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.1"/>
</simulation>
