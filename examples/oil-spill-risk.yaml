# Made-up figures. `searisk study FILE --inputs` studies FILE instead of the sample.
ais: sample
accidents: accidents.csv
trade:
  elsewhere:
    loading: # for tankers that report no draught
      - { direction: inbound, laden_probability: 0.8 }
      - { direction: outbound, laden_probability: 0.3 }
