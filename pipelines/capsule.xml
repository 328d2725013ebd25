<?xml version="1.0" encoding="UTF-8"?>
<!-- A capsule of 10 micrometres lies in water between two sliding walls. It leans over, and its membrane goes round like
     the tread of a tank. The units are SI. -->
<simulation format="2" name="capsule">
  <parameter name="n" value="96"/>
  <parameter name="shear" value="1000"/> <!-- 1/s -->
  <parameter name="radius" value="5e-6"/>
  <parameter name="ratio" value="1"/> <!-- of the viscosity inside to that of water -->

  <domain origin="-4 * radius, -4 * radius" size="8 * radius, 8 * radius" cells="n" x="periodic" y="wall">
    <wall side="bottom" velocity="shear * y"/>
    <wall side="top" velocity="shear * y"/>
  </domain>
  <fluid density="1000" viscosity="1e-3" inertia="false"/>
  <time end="420 / shear"/>

  <membrane name="capsule" stretch-stiffness="5e-5" bending-stiffness="2e-18" viscosity="ratio * 1e-3">
    <shape type="circle" center="0, 0" radius="radius"/>
    <rod-law type="skalak"/>
  </membrane>
  <probe name="mark" body="capsule" at="radius, 0"/>

  <pipeline base="standard"/>

  <output type="series" every="1 / shear"/>
  <output type="frames" every="105 / shear"/>
  <output type="images" every="4 / shear" range="-3 * shear, 3 * shear"/>
</simulation>
