<!-- A heavy disc starts at rest on the floor. -->
<simulation format="1">
  <parameter name="n" value="96"/>
  <parameter name="rho" value="2.5"/>
  <parameter name="y0" value="0.1"/>
  <domain size="1, 1" cells="n" x="wall" y="wall"/>
  <fluid viscosity="0.01" gravity="0,-9.81"/>
  <time end="3"/>
  <rigid-body name="b" density="rho">
    <shape type="circle" center="0.5,y0" radius="0.1"/>
  </rigid-body>
  <pipeline>
    <stage type="poisson"/>
    <stage type="projection"/>
    <stage type="penalization"/>
    <record/>
    <stage type="contact"/>
    <stage type="stress"/>
    <stage type="body-force"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.01"/>
</simulation>
