<!-- A fixed slab, as long as the period, lies under a driven flow. -->
<simulation format="1">
  <parameter name="n" value="64"/>
  <parameter name="f" value="1"/>
  <parameter name="nu" value="0.1"/>
  <parameter name="sink" value="0"/>
  <domain size="2, 1" cells="n" x="periodic" y="wall"/>
  <fluid viscosity="nu"/>
  <time end="3"/>
  <rigid-body name="step">
    <shape type="rectangle" center="1,0.25-sink/2" size="2, 0.5"/>
    <motion type="fixed"/>
  </rigid-body>
  <probe name="p" at="0.25,0.75"/>
  <probe name="q" at="0.25,0.25"/>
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
