@case:UE-RG-B-3-AKA @ts24.229:5.1.1.4.1 @ts24.229:5.1.1.4.2 @ts24.229:5.1.1.5A
Feature: UE-RG-B-3-AKA Network-initiated re-authentication

  Follows test UE-RG-B-3-AKA of the IPv6 Ready Logo programme's IMS UE suite. Its node under test is the UE here, and
  the SS plays P-CSCFa1, I-CSCFa1 and S-CSCFa1.

  **Definition**

  Shows that the UE, over IPv6, follows a request of the network to authenticate again.

  **Conformance requirement**

  The UE takes its new expiration time from the expires attribute of its own contact (TS24229-5.1-278). It re-registers
  over the existing security associations, and answers the challenge over new ones, with its protected server port in
  Via over UDP (TS24229-5.1-189). The references are TS 24.229 5.1.1.4.1, 5.1.1.4.2 and 5.1.1.5A, and TS 33.203 6.1.4.

  **Test purposes**

  - TP1: The UE takes a NOTIFY of the reg event package in its dialog, and follows the request to re-authenticate.
    [TS24229-5.1-278, TS24229-5.1-153]
  - TP2: The UE authenticates correctly when its re-registration is challenged.
    [TS24229-5.1-225, TS24229-5.1-229, TS24229-5.1-189]

  **Parameters**

  The reference UE and the example lab use these values. For a real UE, its bench file gives the addresses and identities.

  | Item             | Value                                         |
  | ---------------- | --------------------------------------------- |
  | Public identity  | sip:UEa1_public_1@under.test.com              |
  | Private identity | UEa1_private@under.test.com                   |
  | Home domain      | sip:under.test.com                            |
  | UEa1             | 3ffe:501:ffff:1000::1000                      |
  | P-CSCFa1         | p.a1.under.test.com, at 3ffe:501:ffff:100::10 |
  | S-CSCFa1         | s.a1.under.test.com                           |

  **Readings**

  - The list of steps has 15 and 16, but the diagram stops at 14. We run all 16, and accept the answer of step 16 on
    either set of security associations.
  - The sample messages have full state, and lack qop and P-Access-Network-Info. So they are judged by that suite's own
    observable results, not by Annex A of TS 34.229-1.
  - Steps 1 to 8 are those of UE-RG-B-1-AKA, and have no observable result here. A fault in them gives INCONC.
  - The source names no time for step 11. It is due at half of the 60 seconds, and may be 10 % late or early by any time.
  - Step 11: the suite wants the last response repeated in Authorization. A valid new one is accepted too.

  Scenario: The UE re-authenticates over IPv6 after its registration is shortened
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Procedure: registration and subscription
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS answers with 401 Unauthorized and a new AKAv1-MD5 challenge
    And step 3: the UE sends another REGISTER, with its credentials
    And step 4: the SS answers with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for its registration state
    And step 6: the SS answers the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY with full state, in which the UE is registered
    And step 8: the UE answers the NOTIFY with 200 OK

    # Procedure: re-authentication
    When step 9: the SS sends a NOTIFY with full state, shortening the registration to 60 seconds
    And step 10: the UE answers the NOTIFY with 200 OK
    And step 11: the UE sends a REGISTER no later than 30 seconds before the new expiration time
    And step 12: the SS answers with 401 Unauthorized and a new AKAv1-MD5 challenge
    And step 13: the UE sends another REGISTER, with its credentials
    And step 14: the SS answers with 200 OK over the new security associations
    And step 15: the SS sends a NOTIFY with full state, in which the UE is registered
    And step 16: the UE answers the NOTIFY with 200 OK

    # Observable results
    Then the 200 OK of step 10 came over the existing security associations
    And the 200 OK of step 10 matches generic_200-NOTIFY
    And the REGISTER of step 11 came over the existing security associations
    And the REGISTER of step 11 matches generic_re_REGISTER
    And the REGISTER of step 13 came over the new security associations
    And the REGISTER of step 13 has the right contents in:
      | Header field |
      | Via          |
    And the REGISTER of step 13 matches generic_Auth_REGISTER
    And the 200 OK of step 16 came over the old or the new security associations
    And the 200 OK of step 16 matches generic_200-NOTIFY
