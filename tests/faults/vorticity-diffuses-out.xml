<!-- A post in slow flow is too near an unbounded side. -->
<simulation format="1">
  <domain origin="-0.25, -1" size="2, 2" cells="96" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="0.02" free-stream="0, -0.02"/>
  <time end="6"/>
  <rigid-body name="post">
    <shape type="circle" center="0, 0" radius="0.15"/>
    <motion type="fixed"/>
  </rigid-body>
  <pipeline>
    <stage type="poisson"/>
    <stage type="penalization"/>
    <record/>
    <stage type="stress"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.5"/>
</simulation>
