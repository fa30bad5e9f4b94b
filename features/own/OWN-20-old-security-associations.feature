@case:OWN-20 @own @ts24.229:5.1.1.5.1
Feature: OWN-20 The old security associations are gone after a re-authentication

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-17-AKA of IPv6 Ready has the same subject, during a call.

  **Conformance requirement**

  After a re-authentication, the UE deletes its old security associations once it has received a message over the new
  ones, and the transactions on the old ones have ended (TS 24.229 5.1.1.5.1).

  **Test purposes**

  - TP1: The UE no longer answers over the old security associations. [AUTH-17]

  **Readings**

  - Deleting is internal to the UE, and shows only as silence. Step 7 is the message over the new security associations.
    Steps 7 and 10 also prove that this UE answers OPTIONS, before and after its silence. If it does not, the result is
    INCONC.
  - A transaction over UDP ends after at most 128 seconds. Step 8 adds a margin.
  - The old security associations were made for a registration of 600000 seconds, so they cannot simply have expired.
  - A UE that has missed the 200 OK of step 6 rightly keeps the old set. So step 7 waits 3 seconds, and if the UE
    repeats its REGISTER after that, an answer in step 9 gives INCONC.

  Scenario: The UE no longer answers over the old security associations
    Given the security associations use real ESP
    And the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And step 1: over the existing security associations, the SS sends a NOTIFY for the reg event package that shortens the expiration time to 60 seconds
    And step 2: the UE responds to the NOTIFY with 200 OK
    And step 3: the UE sends a REGISTER for reregistration
    And step 4: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 5: the UE sets up a new set of security associations, and sends another REGISTER over them
    When step 6: the SS responds with 200 OK over the new security associations
    And step 7: the UE answers an OPTIONS request over the existing security associations
    And step 8: the SS waits for 141 seconds
    And step 9: the UE leaves an OPTIONS request over the old security associations unanswered for 32 seconds
    And step 10: the UE answers an OPTIONS request over the existing security associations
