<!-- A flag in a fixed cylinder meets a faint eddy. -->
<simulation format="1">
  <parameter name="n" value="96"/>
  <parameter name="G" value="100"/>
  <parameter name="T" value="0.20625"/>
  <domain origin="-0.375,-0.25" size="1.5, 0.5" cells="n" x="wall" y="wall"/>
  <fluid density="1" viscosity="0.002" vorticity="0.1*exp(-((x-0.5)^2+(y-0.1)^2)/0.01)"/>
  <time end="3"/>
  <rigid-body name="c">
    <shape type="circle" center="-0.15,0" radius="0.15"/>
    <motion type="fixed"/>
  </rigid-body>
  <elastic-body name="flag">
    <shape type="rectangle" center="0.3,0" size="1,T"/>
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
