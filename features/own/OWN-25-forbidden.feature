@case:OWN-25 @own @ts24.229:5.1.1.5.1 @ts24.229:5.1.1.5.5
Feature: OWN-25 403 Forbidden

  A scenario of this suite, and not a 3GPP test case. Test case H.9.1 of TS 34.229-1 has the same subject under SIP
  Digest, and so have UE-RG-B-18-AKA and UE-RG-B-18-DIP of IPv6 Ready.

  **Conformance requirement**

  After 403 to its answer to a challenge, the UE treats the registration as failed (TS 24.229 5.1.1.5.1 and 5.1.1.5.5).
  Under IMS security it deletes the temporary security associations.

  **Test purposes**

  - TP1: Under IMS security, the UE uses neither the registration nor the temporary security associations. [AUTH-18]
  - TP2: Under SIP Digest, the UE does not use the registration. [AUTH-23]

  **Readings**

  - A UE that took itself for registered would subscribe at once. Any other request that needs a registration, such as
    PUBLISH, fails too. OPTIONS in the clear is no fault, and nor is a new first REGISTER, which gets 480.
  - The SS sees whether the UE uses the temporary security associations, and not whether it has deleted them.
  - GIBA has no challenge, and we have read no requirement for a 403 under it.

  Scenario: The UE takes 403 for a failed registration under IMS security
    Given the UE is switched off, and will register with IMS security
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sets up a new temporary set of security associations, and sends another REGISTER over them, with its AKAv1-MD5 credentials
    When step 4: the SS responds to the REGISTER with 403 Forbidden
    Then step 5: after the 403, the UE makes no use of the registration for 60 seconds

  Scenario: The UE takes 403 for a failed registration under SIP Digest
    Given the UE is switched off, and will register with SIP Digest
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends another REGISTER, with its Digest-MD5 credentials
    When step 4: the SS responds to the REGISTER with 403 Forbidden
    Then step 5: after the 403, the UE makes no use of the registration for 60 seconds
