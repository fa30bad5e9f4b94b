@case:UE-RG-B-23-AKA @ipv6-ready @ts24.229:5.1.1.2.2
Feature: UE-RG-B-23-AKA Security associations with 3DES-CBC and HMAC-MD5-96

  Follows test UE-RG-B-23-AKA of the IPv6 Ready Logo programme's IMS UE suite.

  **Purpose**

  - TP1: The UE sets up security associations with 3DES-CBC and HMAC-MD5-96, and registers over them. [TS33203-6.2-3,
    TS33203-6.3-3, TS24229-5.1-222]
  - TP2: Every later message has both integrity and confidentiality. [TS33203-7.2-8]

  **References and requirements**

  TS 24.229 5.1.1.2.2 and TS 33.203 7.1. The source lists no requirement for running the test.

  **Parameters, addresses and topology**

  They are those of UE-RG-B-1-AKA.

  **Readings**

  - The readings of UE-RG-B-1-AKA hold here too, but for the algorithms.
  - The reference tester takes whatever the UE offers, even null encryption. The SS offers only alg=hmac-md5-96 with
    ealg=des-ede3-cbc. If the UE lacks that pair, the result is INCONC.
  - The examples have hmac-sha-1-96 in Security-Server and Security-Verify, against the title and their own
    Security-Client. We follow the title.
  - A message counts as protected only if the SS could verify and decrypt it with these algorithms. So the case needs
    real ESP.

  Scenario: The UE registers and subscribes over IPv6 with 3DES-CBC and HMAC-MD5-96
    # Initialization
    Given the UE has an IPv6 address, from a router advertisement or from DHCPv6
    And the UE is switched off, and will register with IMS security
    And the SS and its checks follow the IPv6 Ready suite
    And the security associations use real ESP
    And the SS offers only the integrity algorithm HMAC-MD5-96 with the encryption algorithm 3DES-CBC

    # Procedure: messages 1 to 8
    When step 1: the UE is switched on and sends its first REGISTER
    And step 2: the SS responds with a valid 401 Unauthorized that holds a new AKAv1-MD5 challenge
    And step 3: the UE sends a REGISTER for authentication
    And step 4: the SS responds with 200 OK over the new security associations
    And step 5: the UE sends a SUBSCRIBE for the reg event package
    And step 6: the SS responds to the SUBSCRIBE with 200 OK
    And step 7: the SS sends a NOTIFY for the reg event package with full state, in which the UE is registered
    And step 8: the UE responds to the NOTIFY with 200 OK

    # Observable results, as in UE-RG-B-1-AKA
    Then the REGISTER of step 1 matches generic_REGISTER
    And the REGISTER of step 3 matches generic_Auth_REGISTER
    And the SUBSCRIBE of step 5 matches generic_SUBSCRIBE
    And the 200 OK of step 8 matches generic_200-NOTIFY

    # Observable result of step 3: TS33203-6.2-3, TS33203-6.3-3 and TS33203-7.2-8
    And the REGISTER of step 3 came over the new security associations

    # Observable results of steps 5 and 8: TS33203-7.2-8
    And the SUBSCRIBE of step 5 came over the newly established security associations
    And the 200 OK of step 8 came over the existing security associations

    # Further checks: the security associations, from the generic observable results
    And the REGISTER of step 1 came without security associations
