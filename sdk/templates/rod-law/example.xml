<!-- A heavy cord hangs from a pin in a viscous fluid, and stretches under its own weight. -->
<simulation format="2" name="@NAME@">
  <parameter name="n" value="32"/>

  <domain origin="-1, -1.7" size="2, 2" cells="n, n" x="slip-wall" y="slip-wall"/>
  <fluid density="1" viscosity="0.5" gravity="0, -5"/>
  <time end="5"/>

  <rod name="cord" from="0, 0" to="0, -1" start="pinned" mass="1" stretch-stiffness="10" bending-stiffness="0.01">
    <rod-law type="@NAME@" stiffening="4"/>
  </rod>

  <pipeline base="standard"/>

  <output type="series" every="0.1"/>
  <output type="images" every="0.5"/>
</simulation>
