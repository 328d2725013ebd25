<!-- Three steel rods of 2 cm lie in a trough of oil, touching it and each other. The units are SI. -->
<simulation format="1">
  <parameter name="R" value="0.01"/>
  <domain size="4 * R, 5 * R" cells="48" x="wall" y="wall"/>
  <fluid density="900" viscosity="0.01" gravity="0, -9.81"/>
  <time end="3"/>
  <rigid-body name="left" density="7800"><shape type="circle" center="R, R" radius="R"/></rigid-body>
  <rigid-body name="right" density="7800"><shape type="circle" center="3 * R, R" radius="R"/></rigid-body>
  <rigid-body name="top" density="7800"><shape type="circle" center="2 * R, (1 + sqrt(3)) * R" radius="R"/></rigid-body>
  <pipeline base="standard">
    <stage type="contact"/>
  </pipeline>
  <output type="series" every="0.02"/>
</simulation>
