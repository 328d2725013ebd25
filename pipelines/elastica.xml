<?xml version="1.0" encoding="UTF-8"?>
<!-- A clamped rod comes to rest in a viscous fluid, and hangs under its own weight. With load=0, curl=1 and B=1e4 its
     muscle bends it into a circle instead, and presses the fluid out between its ends, which are let meet. -->
<simulation format="2" name="elastica">
  <parameter name="n" value="96"/>
  <parameter name="B" value="1"/>
  <parameter name="load" value="10"/> <!-- weight times length squared, over the bending stiffness -->
  <parameter name="curl" value="0"/> <!-- turns -->

  <domain origin="-1, -1.5" size="3, 3" cells="n" x="slip-wall" y="slip-wall"/>
  <fluid density="1" viscosity="0.5" gravity="0, -load * B"/>
  <time end="20" steady="true"/>

  <rod name="rod" from="0, 0" to="1, 0" start="clamped" mass="1" bending-stiffness="B"
       curvature="2 * pi * curl * tanh(t / 2)^2"/>
  <probe name="middle" body="rod" at="0.5, 0"/>

  <pipeline base="standard">
    <stage type="rods" contact-width="0"/>
  </pipeline>

  <output type="series" every="0.25"/>
  <output type="frames" every="5"/>
</simulation>
