@case:OWN-22 @own @ts24.229:5.1.1.5.3
Feature: OWN-22 An invalid challenge to a registered UE

  A scenario of this suite, and not a 3GPP test case. Test cases 9.1 and 9.2 have the same subject for a UE that is not
  registered, and UE-RG-B-18-AKA and UE-RG-B-19-AKA of IPv6 Ready for one that is.

  **Conformance requirement**

  The REGISTER that refuses a challenge travels over the existing security associations, if there are any. It has an
  empty response and no auts after a wrong MAC, and auts after an SQN that is out of range. It offers new values in
  Security-Client, and the UE builds no temporary security associations (TS 24.229 5.1.1.5.3).

  **Test purposes**

  - TP1: The UE refuses the challenge to its refresh over the existing security associations, with a new security offer.
    [AUTH-20, AUTH-7, AUTH-8, AUTH-9, AUTH-10]
  - TP2: The UE then accepts a valid challenge. [AUTH-1, AUTH-2]

  **Readings**

  - TS 24.229 leaves the nonce open after a wrong MAC. It may be empty, that of the challenge, or the last valid one.
  - Security-Verify in step 3 repeats the Security-Server of the last successful authentication, not that of step 2.

  Scenario Outline: The UE refuses a challenge whose <fault> over its security associations
    Given the UE has discovered the P-CSCF and registered for 120 seconds with IMS security by the generic procedure of Annex C.2
    And step 1: the UE refreshes its registration before it expires
    When step 2: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose <fault>
    And step 3: the UE sends another REGISTER, refusing the challenge
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 5: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    And step 6: the SS responds with 200 OK over the new security associations
    Then the REGISTER of step 3 came over the existing security associations
    And the REGISTER of step 3 matches default message A.1.1, condition A2, except for:
      | Header          | Part   | Value  |
      | Security-Client | spi-c  | new    |
      | Security-Client | spi-s  | new    |
      | Security-Client | port-c | new    |
      | Authorization   | auts   | <auts> |
    And the REGISTER of step 5 matches default message A.1.1, condition A2

    Examples:
      | fault               | auts    |
      | MAC is wrong        | absent  |
      | SQN is out of range | present |
