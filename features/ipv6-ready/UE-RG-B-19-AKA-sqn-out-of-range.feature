@case:UE-RG-B-19-AKA @ipv6-ready @ts24.229:5.1.1.5.3 @ts24.229:5.1.1.5.12
Feature: UE-RG-B-19-AKA An SQN that is out of range, three times

  Follows test UE-RG-B-19-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE refuses two challenges whose SQN is out of range, with auts and over its existing security associations.
    [TS24229-5.1-248, TS24229-5.1-250, TS24229-5.1-251, TS24229-5.1-252, TS33203-6.1-26, TS33203-7.3-5, RFC3310-3.4-1]
  - TP2: The UE does not respond to the third, and makes no new attempt by itself. [TS24229-5.1-273]

  **References and requirements**

  TS 24.229 5.1.1.5.3 and 5.1.1.5.12. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too. Messages 1 to 11 have no observable result here, and a fault in them
    gives INCONC.
  - The reference tester lowers SQN step by step, and then derives it from auts. The SS keeps SQN at 0, with the AMF
    that makes a test card resynchronise, so that all three challenges are out of range. The value of auts is not
    judged.
  - Security-Client in messages 13 and 15 must differ from the values in use. OWN-24 also wants it to differ from every
    earlier offer.
  - The source gives no length for step 17. The SS waits 32 seconds, as the reference tester does. The shortened
    registration expires after about 30 of them, and a new registration after that gives INCONC.

  Scenario: The UE refuses two challenges whose SQN is out of range, and leaves the third
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite

    # Message examples: the messages of the SS
    And the body of the NOTIFY of step 9 will be:
      """xml
      <?xml version="1.0"?>
      <reginfo xmlns="urn:ietf:params:xml:ns:reginfo" version="1" state="full">
        <registration aor="{PublicUserIdentity1}" id="a7" state="active">
          <contact id="76" state="active" event="shortened" expires="60">
            <uri>{Contact of the REGISTER}</uri>
          </contact>
        </registration>
      </reginfo>
      """
    And the 401 Unauthorized of step 12 will follow the message example, with:
      | Header          | Part   | Value                  |
      | Security-Server | spi-c  | new                    |
      | Security-Server | spi-s  | new                    |
      | Security-Server | port-c | new                    |
      | Security-Server | port-s | as in the previous 401 |
    And the 401 Unauthorized of step 14 will follow the message example, with:
      | Header          | Part   | Value                  |
      | Security-Server | spi-c  | new                    |
      | Security-Server | spi-s  | new                    |
      | Security-Server | port-c | new                    |
      | Security-Server | port-s | as in the previous 401 |
    And the 401 Unauthorized of step 16 will follow the message example, with:
      | Header          | Part   | Value                  |
      | Security-Server | spi-c  | new                    |
      | Security-Server | spi-s  | new                    |
      | Security-Server | port-c | new                    |
      | Security-Server | port-s | as in the previous 401 |

    # Procedure: messages 1 to 11, as in UE-RG-B-3-AKA
    And step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK
    And step 9: the SS sends a NOTIFY for the reg event package that asks for re-authentication, and shortens the expiration time to 60 seconds, with full state in its XML body
    And step 10: the UE responds to the NOTIFY with 200 OK
    And step 11: the UE sends a REGISTER for reregistration

    # Procedure: messages 12 to 16
    When step 12: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range
    And step 13: the UE sends another REGISTER, refusing the challenge
    And step 14: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range
    And step 15: the UE sends another REGISTER, refusing the challenge
    And step 16: the SS responds with a 401 Unauthorized that holds an AKAv1-MD5 challenge whose SQN is out of range

    # Observable result at step 17: TS24229-5.1-273
    Then step 17: after this third challenge, the UE sends no REGISTER for 32 seconds

    # Observable results at steps 13 and 15, with TS24229-5.1-248, -250, -251 and -252, TS33203-6.1-26 and -7.3-5, RFC3310-3.4-1, and RFC3261-8.1-62 and -21.4-1
    And the REGISTER of steps 13 and 15 matches generic_re_REGISTER without TS24229-5.1-187
    And the REGISTER of steps 13 and 15 came over the existing security associations
