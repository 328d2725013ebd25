<?xml version="1.0" encoding="UTF-8"?>
<!-- A heavy filament hangs from a pin in a stream at Re = 200, and flaps (Huang, Shin and Sung, 2007).
     The wake acts from far behind: a grid of half the length gives a swing that is a tenth too wide. -->
<simulation format="2" name="filament">
  <parameter name="across" value="48"/> <!-- cells along the filament -->

  <domain origin="-0.5, -2" size="12, 4" cells="12 * across" x="unbounded" y="unbounded"/>
  <fluid density="1" viscosity="1 / 200" free-stream="1, 0" gravity="0.5, 0"/>
  <time end="40"/>

  <rod name="filament" from="0, 0" to="cos(0.1 * pi), sin(0.1 * pi)" start="pinned" mass="1.5"
       bending-stiffness="0.0015"/>

  <pipeline base="standard">
    <stage type="outflow" side="right" width="4"/>
  </pipeline>

  <output type="series" every="0.05"/>
  <output type="frames" every="10"/>
  <output type="images" every="0.2"/>
</simulation>
