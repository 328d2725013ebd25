<?xml version="1.0" encoding="UTF-8"?>
<!-- Air rises along the hot left wall of a square box, and sinks along the cold right one. The diffusivity is the unit,
     so the Nusselt number is left_wall.heat_flux. -->
<simulation format="2" name="heated-cavity">
  <parameter name="n" value="128"/>
  <parameter name="rayleigh" value="1e5"/>
  <parameter name="prandtl" value="0.71"/>

  <domain size="1, 1" cells="n, n" x="wall" y="wall"/>
  <fluid density="1" viscosity="prandtl" gravity="0, -rayleigh * prandtl"/>
  <time end="0.25" steady="true"/>

  <pipeline>
    <stage type="viscosity"/>
    <stage type="stress"/>
    <stage type="heat" diffusivity="1" expansion="1">
      <held wall="left" temperature="0.5"/>
      <held wall="right" temperature="-0.5"/>
    </stage>
    <stage type="poisson"/>
    <record/>
    <stage type="remeshing"/>
  </pipeline>

  <output type="series" every="0.002"/>
  <output type="frames" every="0.25" fields="temperature"/>
  <output type="images" every="0.005" field="temperature"/>
</simulation>
