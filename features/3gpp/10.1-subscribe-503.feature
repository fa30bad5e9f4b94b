@case:10.1 @3gpp @ts24.229:5.1.2.2
Feature: 10.1 Invalid behaviour: 503 Service Unavailable

  Follows 3GPP TS 34.229-1 V14.7.0 (Release 14), clause 10.1.

  **10.1.1 Definition**

  Shows that the UE holds back its subscription while the network is unavailable.

  **10.1.2 Conformance requirement**

  After a 503 with Retry-After to its first SUBSCRIBE, the UE does not try again by itself until that time has passed
  (TS 24.229 5.1.2.2).

  **10.1.3 Test purposes**

  - TP1: The UE waits for the time in Retry-After, and then subscribes in a new dialog. [SUB-8, SUB-10, SIP-12]

  **Readings**

  - The clause calls the time T. We take 60 seconds.
  - The source sets no limit for step 4. The SS waits for another 128 seconds.

  Scenario Outline: The UE waits for Retry-After before it subscribes again, under <security>
    # 10.1.4 Initial conditions
    Given the UE has discovered the P-CSCF and registered with <security> by the generic procedure of Annex <annex>, up to its step <registered>

    # 10.1.4 Test procedure
    When step 1: the UE sends a SUBSCRIBE for the reg event package
    And step 2: the SS responds with 503 Service Unavailable and a Retry-After of 60 seconds
    And step 3: the UE sends no SUBSCRIBE for 60 seconds
    And step 4: the UE sends a SUBSCRIBE for the reg event package, with a new Call-ID
    And step 5: the SS and the UE go on with Annex <annex> from its step <subscribed>

    # 10.1.5 Test requirements
    Then the SUBSCRIBE of step 4 matches default message A.1.4, except for:
      | Header  | Part   | Value |
      | Call-ID | callid | new   |

    # Further checks, from Annex A
    And the SUBSCRIBE of step 1 matches default message A.1.4

    Examples:
      | security     | annex | registered | subscribed |
      | IMS security | C.2   | 7          | 9          |
      | GIBA         | C.2a  | 5          | 7          |
