@case:UE-RG-B-21-AKA @ipv6-ready @ts24.229:5.1.1.5.1 @ts24.229:5.1.1.6.1
Feature: UE-RG-B-21-AKA 401 to a de-registration

  Follows test UE-RG-B-21-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE authenticates when its REGISTER for de-registration gets a 401 (Unauthorized). [TS24229-5.1-225,
    TS24229-5.1-226, TS24229-5.1-229, TS24229-5.1-318, UDEREG-6]

  **References and requirements**

  TS 24.229 5.1.1.5.1 and 5.1.1.6.1. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 9 have no observable result here, and a fault in them
    gives INCONC.
  - The user's action has no number in the source. Here it is step 8A.
  - The UE may end its subscription first. The SS answers that, and does not judge it.

  Scenario: The UE authenticates its de-registration
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the 401 Unauthorized of step 10 will follow the message example, with:
      | Header          | Part   | Value                  |
      | Security-Server | spi-c  | new                    |
      | Security-Server | spi-s  | new                    |
      | Security-Server | port-c | new                    |
      | Security-Server | port-s | as in the previous 401 |
    And the 200 OK of step 12 will follow the message example, with:
      | Header           | Part  | Value                               |
      | Contact          | expires | 0 |
      | Path             | value | <sip:term@p.a1.under.test.com;lr>   |
      | Service-Route    | value | <sip:orig@s.a1.under.test.com;lr>   |
      | P-Associated-URI | value | the registered public user identity |

    # Procedure: messages 1 to 8, as in UE-RG-B-1-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Procedure: the de-registration, and message 9
    And step 8A: the user makes the UE de-register
    And step 9: the UE sends a REGISTER that asks for 0 seconds

    # Procedure: messages 10 to 12
    When step 10: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 11: the UE sends a REGISTER for authentication
    And step 12: the SS responds with 200 OK over the new security associations

    # Observable result of step 11, which asks for 0 seconds again, with TS24229-5.1-318
    Then the REGISTER of step 11 matches generic_Auth_REGISTER

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 11 came over the new security associations
