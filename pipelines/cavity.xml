<?xml version="1.0" encoding="UTF-8"?>
<!-- A sliding lid drives the fluid in a square box. Try reynolds = 100. -->
<simulation format="2" name="cavity">
  <parameter name="n" value="256"/>
  <parameter name="reynolds" value="1000"/>

  <domain size="1, 1" cells="n, n" x="wall" y="wall">
    <wall side="top" velocity="1"/>
  </domain>
  <fluid density="1" viscosity="1 / reynolds"/>
  <time end="15 + reynolds / 25" steady="true"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.1"/>
  <output type="frames" every="10"/>
  <output type="images" every="0.5" range="-5, 5"/>
</simulation>
