@case:OWN-24 @own @ts24.229:5.1.1.5.3 @ts24.229:5.1.1.5.12
Feature: OWN-24 The third invalid challenge

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-19-AKA of IPv6 Ready has the same subject. As far as we
  know, so has test case 6.7 of TS 34.229-5.

  **Conformance requirement**

  The UE responds to only two invalid challenges in a row, and then makes no automatic attempt to authenticate
  (TS 24.229 5.1.1.5.12).

  **Test purposes**

  - TP1: The UE refuses two invalid challenges, and leaves the third without a response. [AUTH-14, AUTH-24]

  **Readings**

  - A REGISTER responds to the third challenge if it comes within 8 seconds under the same Call-ID, or has that nonce. A
    later refresh may have that nonce, with an earlier response and no auts. The UE may also de-register.
  - Any other REGISTER is a new attempt, and gives a warning. The clause may allow one after a time of the UE's choosing.
  - Only IMS AKA lets a UE find a challenge invalid. IPv6 Ready also counts stale nonces, in UE-RG-B-19-DIP.

  Scenario: The UE gives up its initial registration at the third wrong MAC
    Given the UE is switched off, and will register with IMS security
    And step 1: the UE is switched on and sends its first REGISTER
    When step 2: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong
    And step 3: without security associations, the UE sends another REGISTER that refuses the challenge
    And step 4: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong
    And step 5: without security associations, the UE sends another REGISTER that refuses the challenge
    And step 6: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose MAC is wrong
    And step 7: after this third invalid challenge, the UE does not respond for 60 seconds
    Then the REGISTER of steps 3 and 5 matches default message A.1.1, condition A1

  Scenario: The UE gives up its refresh at the third SQN that is out of range
    Given the UE has discovered the P-CSCF and registered for 180 seconds with IMS security by the generic procedure of Annex C.2
    And step 1: the UE refreshes its registration before it expires
    When step 2: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range
    And step 3: the UE sends another REGISTER, refusing the challenge
    And step 4: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range
    And step 5: the UE sends another REGISTER, refusing the challenge
    And step 6: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range
    And step 7: after this third invalid challenge, the UE does not respond for 60 seconds
    Then the REGISTER of steps 3 and 5 came over the existing security associations
    And the REGISTER of steps 3 and 5 matches default message A.1.1, condition A2
