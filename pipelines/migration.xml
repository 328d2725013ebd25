<?xml version="1.0" encoding="UTF-8"?>
<!-- Pan and Glowinski's disc, as dense as the fluid, drifts across a channel flow to the height at which it feels no
     lift: the Segré-Silberberg effect. The channel is periodic, so there is one disc in each unit of its length. -->
<simulation format="2" name="migration">
  <parameter name="n" value="80"/>

  <domain size="1, 1" cells="n" x="periodic" y="wall"/>
  <fluid density="1" viscosity="1 / 2334"/>
  <time end="1200"/>

  <rigid-body name="disc">
    <shape type="circle" center="0.5, 0.4" radius="0.125"/>
  </rigid-body>

  <pipeline base="standard">
    <stage type="forcing" force="2.337e-4, 0"/>
  </pipeline>

  <output type="series" every="2"/>
  <output type="frames" every="400"/>
</simulation>
