# A made-up incident: a ferry strikes a laden product tanker. How much oil, and how fast?
collision:
  struck: { length_m: 183, speed_kn: { min: 10, max: 13 }, oil_density_kg_m3: 850 }
  striking: { kind: passenger, length_m: 190, speed_kn: 18 }
  impact_angle_deg: { mean: 80, deviation: 15 }
hand_over: { percentile: 95, start_time: "2026-03-01T06:00:00Z", lon: 25.0, lat: 59.8 }
