<!-- A thin baffle stands in a flow of little viscosity. -->
<simulation format="1">
  <parameter name="n" value="128"/>
  <parameter name="w" value="4"/>
  <parameter name="f" value="1"/>
  <parameter name="nu" value="1e-4"/>
  <domain size="2, 1" cells="n" x="periodic" y="wall"/>
  <fluid viscosity="nu"/>
  <time end="1.5"/>
  <rigid-body name="dam">
    <shape type="rectangle" center="1,0" size="w*h, 1"/>
    <motion type="fixed"/>
  </rigid-body>
  <probe name="p" at="0.25,0.5"/>
  <pipeline>
    <stage type="poisson"/>
    <stage type="penalization"/>
    <record/>
    <stage type="forcing" force="f, 0"/>
    <stage type="stress"/>
    <stage type="body-force"/>
    <stage type="remeshing"/>
    <stage type="rigid-motion"/>
  </pipeline>
  <output type="series" every="0.1"/>
</simulation>
