<!-- A force drives fluid through a channel that is filled with a porous medium. -->
<simulation format="2" name="porous">
  <domain origin="0, -1" size="0.5, 2" cells="16" x="periodic" y="wall"/>
  <fluid density="1" viscosity="1"/>
  <time end="1"/>

  <pipeline base="standard">
    <stage type="forcing" force="1, 0"/>
    <stage type="porous" after="stress" permeability="0.04"><shape type="everywhere"/></stage>
  </pipeline>

  <output type="series" every="0.1"/>
  <output type="frames" every="1"/>
</simulation>
