@case:OWN-19 @own @ts24.229:5.1.1.6.1
Feature: OWN-19 Nothing is left after the user has de-registered

  A scenario of this suite, and not a 3GPP test case. UE-RG-B-4 of IPv6 Ready has the same subject.

  **Conformance requirement**

  On the 200 OK for its de-registration, the UE forgets the registration. With no public identity left, it deletes its
  security associations, and counts its subscription as cancelled (TS 24.229 5.1.1.6.1).

  **Test purposes**

  - TP1: After it has de-registered, the UE no longer answers over its security associations, and accepts no NOTIFY.
    [UDEREG-7]

  **Readings**

  - The clause gives no time, and a UE that has unsubscribed waits for a last NOTIFY. So the SS first lets every
    transaction run out, which takes 128 seconds, and adds a margin.
  - The UE must stay switched on, or it is silent for that reason alone. The SS cannot tell.
  - Under IMS security, step 1 proves that this UE would otherwise answer. Without security associations, the UE has
    answered the first NOTIFY of the same subscription.
  - OWN-8 judges the de-registration itself. Here a fault in it gives INCONC.

  Scenario: The UE no longer answers over the security associations after it has de-registered
    Given the security associations use real ESP
    And the UE has discovered the P-CSCF and registered with IMS security by the generic procedure of Annex C.2
    And step 1: the UE answers an OPTIONS request over the existing security associations
    And step 2: the user makes the UE de-register
    And step 3: the UE sends a REGISTER that asks for 0 seconds
    When step 4: the SS responds to the REGISTER with 200 OK
    And step 5: the SS waits for 141 seconds
    And step 6: the UE leaves an OPTIONS request over those security associations unanswered for 32 seconds

  Scenario Outline: The UE accepts no NOTIFY after it has de-registered under <security>
    Given the UE has discovered the P-CSCF and registered with <security> by the generic procedure of Annex <annex>
    And the NOTIFY of step 5 will follow default message A.1.6, except for:
      | Header             | Part           | Value      |
      | Subscription-State | substate-value | terminated |
      | Subscription-State | reason         | noresource |
    And step 1: the user makes the UE de-register
    And step 2: the UE sends a REGISTER that asks for 0 seconds
    When step 3: the SS responds to the REGISTER with 200 OK
    And step 4: the SS waits for 141 seconds
    And step 5: though the registration has ended, the SS sends a NOTIFY with full state, in which the registration and the contact are terminated with the event unregistered
    And step 6: the UE leaves the NOTIFY unanswered for 32 seconds, or responds with a status of 300 or more

    Examples:
      | security   | annex |
      | SIP Digest | C.2b  |
      | GIBA       | C.2a  |
