@case:OWN-15 @own @ts24.229:5.1.1.5.4
Feature: OWN-15 A 200 OK with a wrong rspauth

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-1-DIP of IPv6 Ready cites the same requirement, but tries
  only a right rspauth.

  **Conformance requirement**

  Under SIP Digest, the network proves by rspauth in Authentication-Info that it knows the password. The UE checks that
  proof, and gives up the registration if it is wrong (TS 24.229 5.1.1.5.4, TS 33.203 N.2.1.1).

  **Test purposes**

  - TP1: The UE does not use a registration whose 200 OK has a wrong rspauth. [AUTH-22]

  **Readings**

  - A UE that takes itself for registered subscribes. One that never subscribes would pass without checking anything, so
    the UE first registers once with a right rspauth. Any other request that needs a registration, such as PUBLISH,
    fails too.
  - The UE may de-register, or begin a new registration. The SS answers the latter with 480.

  Scenario: The UE does not subscribe after a wrong rspauth
    Given the UE has been seen to subscribe after it registered with SIP Digest by Annex C.2b
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new Digest-MD5 challenge
    And step 3: the UE sends another REGISTER, with its Digest-MD5 credentials
    When step 4: the SS responds to the REGISTER with a 200 OK whose rspauth is wrong
    Then step 5: after that 200 OK, the UE does not subscribe for 60 seconds
