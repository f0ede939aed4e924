<instance format="XCSP3" type="CSP">
  <!-- Langford's problem L(3,10): write each number from 1 to 10 three times in a row of 30,
       with k other numbers between one k and the next. -->
  <variables>
    <array id="p" size="[10][3]" note="p[k][j] is the position of copy j of the number k + 1"> 0..29 </array>
  </variables>
  <constraints>
    <allDifferent> p[][] </allDifferent>
    <group>
      <intension> eq(%1,add(%0,%2)) </intension>
      <args> p[0][0] p[0][1] 2 </args>
      <args> p[0][1] p[0][2] 2 </args>
      <args> p[1][0] p[1][1] 3 </args>
      <args> p[1][1] p[1][2] 3 </args>
      <args> p[2][0] p[2][1] 4 </args>
      <args> p[2][1] p[2][2] 4 </args>
      <args> p[3][0] p[3][1] 5 </args>
      <args> p[3][1] p[3][2] 5 </args>
      <args> p[4][0] p[4][1] 6 </args>
      <args> p[4][1] p[4][2] 6 </args>
      <args> p[5][0] p[5][1] 7 </args>
      <args> p[5][1] p[5][2] 7 </args>
      <args> p[6][0] p[6][1] 8 </args>
      <args> p[6][1] p[6][2] 8 </args>
      <args> p[7][0] p[7][1] 9 </args>
      <args> p[7][1] p[7][2] 9 </args>
      <args> p[8][0] p[8][1] 10 </args>
      <args> p[8][1] p[8][2] 10 </args>
      <args> p[9][0] p[9][1] 11 </args>
      <args> p[9][1] p[9][2] 11 </args>
    </group>
  </constraints>
</instance>
