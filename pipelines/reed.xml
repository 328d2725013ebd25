<?xml version="1.0" encoding="UTF-8"?>
<!-- Two reeds stand in one slow stream: a rod, and a bulk beam of the same bending stiffness, G T^3 / 3. They lean
     alike. -->
<simulation format="2" name="reed">
  <parameter name="across" value="4"/> <!-- cells across the beam -->
  <parameter name="T" value="0.025"/> <!-- the beam's thickness -->
  <parameter name="B" value="2"/>

  <domain size="4, 1.5" cells="4 * across / T" x="periodic" y="wall">
    <wall side="top" velocity="tanh(2 * t) / 2"/>
  </domain>
  <fluid density="1" viscosity="1"/>
  <time end="4"/>

  <rod name="rod" from="1, 0" to="1, 1" start="clamped" bending-stiffness="B"/>
  <elastic-body name="beam">
    <shape type="rectangle" center="3, 0.5" size="T, 1"/>
    <material type="neo-hookean" shear-modulus="3 * B / T^3"/>
  </elastic-body>
  <probe name="tip" body="beam" at="3, 1"/>

  <pipeline base="standard"/>

  <output type="series" every="0.25"/>
  <output type="frames" every="4"/>
</simulation>
