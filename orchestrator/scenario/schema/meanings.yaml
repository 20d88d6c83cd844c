# What each key means, by the class that holds it. `make docs` turns this into docs/reference.md.
# _title tells apart the forms that one key can take.

scenario.Scenario:
  format: the number of the file's format
  name: heads the report; by default the file's
  duration: by default until the last pantograph is a span past the analysis spans, or at the line's end; a plain system needs it
  start_time: of a plain system; events, tables and the result count time as its FMUs do
  coupling: how the master steps the FMUs
  components: further FMUs and CSV tables, by name
  connections: signals between them, and to the railway's own FMUs
  interfaces: where energy is accounted, by name; a railway's own are there already
  events: changes at given times
  record: further variables for signals.csv, as COMPONENT.VARIABLE
  checkpoint: saves the run at intervals
  real_time: keep to the wall clock, and report step times and missed deadlines
scenario.RailwayScenario:
  speed: of the train; needed unless there is a speed_profile
  speed_profile: instead of speed, with constant acceleration between its points
  direction: backward runs from the line's far end
  start: where the train is at time 0
  catenary: the overhead line; a plain system has none
  pantographs: by name, of up to 40 letters, digits, _, - and spaces
  vehicle: by default the roof is rigid
  wind: by default there are no aerodynamic loads
  contact: between strip and wire
  analysis: the stretch that is judged
  limits: by default the preset ac. A limit of null is not checked
scenario.Checkpoints: {every: of simulated time}
scenario.Analysis: {spans: "the first and the last, counted from 1; by default the middle half"}
scenario.SpeedPoint: {position: along the travel, speed: of the train there}

coupling.Coupling:
  scheme: all step from the values at the start; or each sees those before it; or that is repeated until it agrees
  step: the communication step, or under step control the first; 0.25 ms with hertz or rigid contact
  extrapolation: the order of the inputs over a step, 0 to 2; by default 2, or with iterative 1
  order: components to step first; by default producers precede consumers, and a loop steps as vehicle, wind, catenary, pantographs, components
  steps: a step of its own for each component named; an FMU that takes steps of one size has the one that it declares
  iteration: for the scheme iterative
  step_control: lets the step vary
  backend: python calls the slaves of all PythonFMU FMUs without their binary, as happens by itself where that cannot be loaded
coupling.Iteration:
  accelerator: of the fixed-point iteration
  tolerance: on the change of a signal, against its size
  max_iterations: then the run fails; under residual or richardson the step is first shortened
coupling.StepControl:
  method: predicted against computed inputs; one step against two halves; or energy created at the interfaces against the peak power (ECCO)
  tolerance: on that relative error in each step
  min_step: by default a sixteenth of step
  max_step: by default 8 times step

foreign.Fmu:
  _title: an FMU
  fmu: an .fmu file, or a PythonFMU script of one file, which is built into the cache
  parameters: parameters, start values and constant inputs. A bare number is in the variable's unit; an array takes a list or one value; Binary takes hexadecimal text
  interface: by default co-simulation, if the FMU offers it
  tolerance: of the solver. By default an FMU for co-simulation chooses its own, and model exchange has 1e-8
  feedthrough: whether its outputs follow its inputs at once; by default as it declares, and yes if it declares nothing
  isolate: run it in its own process, so that a crash or hang keeps the results so far
  time_limit: with isolate, for any one call
foreign.FmuInRole:
  _title: an FMU
  ports: the FMU's variable for each port of the role; by default that of the same name
foreign.PortMap:
  variable: its name alone may stand for the whole mapping
  unit: the variable's; by default as the FMU declares it, or else SI
  scale: port = scale × the variable in SI + offset, for inputs and outputs alike
  offset: see scale
foreign.CsvTable:
  _title: a table
  csv: a file with the time in its first column, and an output in each other
  hold: hold each row's values, instead of joining them linearly
foreign.Connection:
  from: COMPONENT.VARIABLE, which is a scalar, a whole array, or an element such as u[2], counted from 1
  to: likewise; an input, or a parameter, which gets its value at the start and, if tunable, whenever that changes
  scale: applied after the conversion of units
  offset: in the target's unit
  nominal: the size against which errors count, in the target's unit; by default the signal's peak so far
  convert_units: where both ends declare one; different dimensions are refused
  continuous: treat a real signal as smooth, although its FMU declares it discrete
  map: for a Boolean, integer or enumeration, the target's value for each of the source's; others pass unchanged
foreign.Interface:
  force: the input that takes the force
  velocity: the input of the other component that takes the motion
  position: instead of velocity
  sign: -1 if a positive force acts against the positive motion of the component that takes it
foreign.Event:
  time: when it happens
  set: a tunable parameter or an input that is not connected, as COMPONENT.VARIABLE
  to: its new value

catenary.Spans:
  spans: how many
  span_length: of the typical span
catenary.ForeignCatenary: {_title: an FMU}
catenary.Catenary:
  spans: how many; a layout takes its place
  encumbrance: the messenger's height above the contact wire at a mast
  stagger: to the left at the first mast, then to alternate sides; in a curve, to the outside
  messenger_stagger: to the same side; by default the contact wire's
  contact_wire: the wire that the strips touch
  messenger: a trolley line has none, nor droppers or encumbrance
  droppers: those of the typical span
  stitch: centred on each mast; the droppers within it hang from it
  auxiliary: the third wire of a compound line
  steady_arm: holds the stagger at each mast
  support: vertical, under the messenger or a trolley wire; by default rigid
  layout: rows that each describe a span and the mast that ends it, or a CSV file of them
  overlaps: spans in which two sections run side by side
  ends: pulled with constant force, or held
  anchors: masts with a mid-point anchor; by default the middle one of each section
  temperature_change: from the design's; tensioned wires move along the track, and fixed ones change their tension
  defects: they act on the line as designed, which then finds its new rest
  damping: Rayleigh's
  dynamics: linearised about the position at rest, or with the full elastic forces
  dimensions: 2 holds the line sideways; if linear, only heights then move
  small_terms: switches for Jensen's simpler cables
  element_length: at most
  transition: over which a strip enters and leaves the line; by default an end span
  integrator: the catenary's own time stepping
catenary.Wire:
  tension: at rest
  mass: per unstretched length
  EA: axial stiffness
  EI: bending stiffness
  diameter: for the wind; by default that of round copper of this mass
  expansion: thermal
catenary.Stitch: {length: between its clamps on the messenger}
catenary.Auxiliary:
  height: above the contact wire
  droppers: where in a span it hangs from the messenger
catenary.Droppers:
  positions: within a span
  sag: the wire's depth at each dropper, below its chord; by default 0
  presag: instead of sag, the depth of a parabola from the first dropper to the last
  lengths: instead of sag; unstretched, between the wires' axes. Droppers may then hang slack
  EA: axial stiffness; one of EA, stiffness and rigid is needed
  stiffness: the same for every dropper
  rigid: a rigid dropper gives 1 µm per 100 N, and slackens as the others do
  mass: per length
  contact_clamp: at the lower end
  messenger_clamp: at the upper end
  inertia: if false, droppers and clamps only weigh
catenary.SteadyArm:
  length: from the wire to the pivot
  mass: per length
  EA: axial stiffness
  level: a level arm leaves the wire's height free, and another slopes to hold it; by default true where the wire runs straight
catenary.Support: {stiffness: of its spring, damping: beside the spring}
catenary.Rayleigh: {alpha: the factor on mass, beta: the factor on stiffness}
catenary.Integrator:
  method: HHT damps high frequencies, and Newmark does not
  alpha: of HHT, from -1/3 to 0; by default -0.05, or with hertz or rigid contact -0.3
  max_step: the catenary splits a longer coupling step; by default from the waves' frequency and damping
catenary.Overlap:
  span: counted from 1
  lift: of each wire's end above the other wire
  separation: of the two wires sideways
catenary.SmallTerms:
  bending: false sets every EI to 0
  stretching: false keeps the tensions constant (Jensen, Eq. 4.3); by default false only if linear and planar
  axial_motion: false holds the wires along the track (his Eq. 4.9); by default as stretching
layout.SpanRow:
  repeat: how many such spans
  length: by default span_length
  stagger: to the left of the canted track's centre; by default the typical one
  height: of the contact wire, from its nominal height; by default the last mast's, and the first is at 0
  gradient: instead of height
  encumbrance: by default the typical one
  droppers: positions, or a count spread evenly from the typical first position; by default the typical ones, scaled
  sag: by default the typical sag, times the square of that scale
  presag: instead of sag
  lengths: instead of sag
  radius: positive to the left, and 0 for straight track
  cant: of standard gauge track, at the mast
defects.Defects:
  droppers: missing or of the wrong length
  supports: at the wrong height
  masses: such as an insulator
  ice: on every wire; it does not change their diameter
  wear: of the contact wire
  installation: random normal errors throughout the line
  height_profile: a CSV file of the contact wire's position and height at rest, from the nominal height
defects.DropperFault:
  span: counted from 1
  dropper: its number in the cutting table
  missing: true removes it
  length_error: instead of missing
defects.SupportFault:
  mast: mast K ends span K
  height_error: moves the support and the steady arm's pivot
defects.PointMass: {position: it sits at the nearest node, mass: of the whole part, wire: that carries it}
defects.Stretch: {from: where it begins along the line, to: where it ends}
defects.Ice: {mass: per length}
defects.Wear: {share: "of the section; mass and EA fall by it, and EI by its square"}
defects.Installation:
  dropper_length: standard deviation
  dropper_spacing: standard deviation of a dropper's place
  support_height: standard deviation
  seed: chooses the errors

pantograph.Pantograph:
  model: a preset's name, FILE.yaml, FILE.py:Class or FILE.fmu, or its keys. preset, class or fmu may also stand directly in the pantograph
  uplift_force: net of the weight; this or mean_force is needed
  mean_force: a force, or en50367 for limits.max_mean_force at this speed; the run is repeated until the mean is within 0.05 N
  offset: behind the train's position
pantograph.Outline: {strips: the collector strips, aerodynamics: by default the wind does not act on it}
pantograph.Strips:
  count: a lumped head and its spring divide equally among them
  spacing: along the track
  length: across the track
pantograph.Aerodynamics:
  drag_areas: coefficient times area, for each mass or part
  lift_areas: likewise
pantograph.Lumped:
  _title: lumped
  kind: lumped, for these keys
  masses: head first
  springs: a law below each mass; the last joins the base, and may be 0
  dampers: likewise
  friction: likewise
  stops: likewise
  strip_flexibility: a small mass above each head; by default rigid
  roll: the head stands on two halves of its spring, and the stagger rolls it
  start: added to the equilibrium at the start
pantograph.StripFlexibility: {mass: of the strip, stiffness: between strip and head, damping: likewise}
pantograph.Roll: {inertia: of the head about the track's direction, spring_spacing: across the track}
pantograph.Start: {heights: for each mass, velocities: for each mass}
pantograph.Scripted:
  _title: a Python class
  class: FILE.py:Name
  parameters: for its constructor
pantograph.ForeignPantograph: {_title: an FMU}
multibody.Multibody:
  _title: multibody
  kind: chooses these keys
  height: of the wire above the base; by default that of the strips
  bodies: by name; base is there already, and follows the roof
  joints: by name
  elements: springs, dampers, friction and stops, by name
  actuator: it carries the weight, and adds what gives uplift_force at the head
  strips: each runs along y
multibody.Body:
  mass: needed, as centre and inertia are, unless beams give all three
  centre: of mass, as [x, y, z] in the base's frame
  inertia: the three principal moments
  orientation: of the principal axes, as turns about x, then y, then z
  aerodynamics: points on which the wind acts
  flexible: by default rigid
multibody.AirPoint:
  point: by default the centre
  drag_area: coefficient times area
  lift_area: likewise
multibody.Flexible:
  modes: how many of the lowest elastic modes are kept
  damping_ratio: of each
  file: a CSV file of free-free modes, instead of beams
  beams: from which the modes are found
  nodes: points by name
  point_masses: by the name of their node
  elements: between two nodes
multibody.Beam:
  nodes: the names of those that it runs through
  mass: per length
  polar_inertia: per length
  EA: axial stiffness
  GJ: torsional stiffness
  EI_vertical: bending stiffness
  EI_lateral: bending stiffness
multibody.Between:
  bodies: the names of two
  point: where it acts, as [x, y, z]
  points: instead, one on each body, as for a loop that is drawn open
multibody.Joint:
  kind: what it leaves free
  axis: of a revolute joint
  direction: of a prismatic joint
multibody.Actuator:
  along: an axis of the first body; by default it acts between the points
  about: instead, an axis about which it twists
multibody.Pulling: &laws
  _title: pulling
  stiffness: a law of the extension from the pose given
  damping: a law
  friction: at which it slips
  preload: in the pose given
  stops: "{min, max, stiffness, damping} on the extension"
multibody.Twisting: {<<: *laws, _title: with about}
multibody.Strip: {_title: multibody, body: that carries it, centre: "as [x, y, z]", length: across the track}

vehicle.Vehicle:
  _title: vertical
  body: the car's
  bogie: each of the two frames
  primary: per side of a wheelset
  secondary: per side of a bogie
  bogie_spacing: between their centres
  wheelbase: of a bogie
  length: of the roof
  roof_height: above the body's centre of mass
  pantograph_position: ahead of the centre
  track: its irregularity
vehicle.Body: {mass: rigid, pitch_inertia: about its centre}
vehicle.Suspension: {stiffness: vertical, damping: vertical}
track.Track:
  irregularity: vertical; none, low, high, or the spectrum's constant A
  seed: chooses the phases
  shortest_wavelength: of the spectrum
  longest_wavelength: of the spectrum
  file: a measured CSV record, instead of the spectra
track.SpatialTrack:
  _title: multibody
  lateral: as irregularity; by default it goes with that
  cross_level: likewise
  gauge_variation: likewise
  gauge: between the rails' heads
  rail: its profile
  support: a mass on springs and dampers that moves along under each wheel
  friction: between wheel and rail
  bridge: by default firm ground
track.Rail:
  profile: by default uic60
  file: instead, a Simpack .prr file or a CSV table of y and z
  inclination: by default 1/40, or 0 for a file
track.Support:
  rigid: true holds the rails still
  mass: for the rail and its sleepers
  vertical_stiffness: under that mass
  vertical_damping: likewise
  lateral_stiffness: likewise
  lateral_damping: likewise
track.Bridge:
  start: where along the travel it begins
  spans: the lengths of a continuous beam; this or file is needed
  mass: of the beam, per length
  EI: its bending stiffness
  pier_stiffness: by default rigid
  file: instead, a CSV file of your modes
  modes: how many of the lowest are kept; by default 3 for each span, or up to 150 from a file
  damping_ratio: of each
rail_vehicle.Connections:
  joints: by name
  bushings: up to six springs and dampers each, by name
  elements: springs, dampers, friction and stops, by name
rail_vehicle.RailVehicle:
  _title: multibody
  kind: chooses these keys
  cars: by name
  bogie_types: by name
  bogies: by name
  wheel: the profile of all wheels
  roof_level: above the top of the rails
  pantograph_position: the x of the train's position
  track: irregularity, rails and bridge
rail_vehicle.Car:
  mass: of the body
  centre: of mass, as [x, y, z] with z from the top of the rails
  inertia: about x, y and z
  length: of the roof
  floor_height: above the top of the rails, for the comfort
  aerodynamics: by default the wind does not act on it
rail_vehicle.CarAerodynamics:
  area: to which the coefficients refer
  height: to which those of the moments also refer
  side: to leeward
  lift: upward
  roll: to leeward
  pitch: nose down
  yaw: nose to leeward
rail_vehicle.BogieType: {wheelsets: by name, bodies: "frames, bolsters and the like, by name"}
rail_vehicle.Bogie:
  type: one of bogie_types
  position: its x
  cars: that it carries; two for a Jacobs bogie
rail_vehicle.Body:
  mass: rigid
  centre: of mass, with x from the bogie's position
  inertia: about x, y and z
  mirror: &mirror repeats it on the other side
rail_vehicle.Wheelset:
  mass: with its wheels
  position: ahead of the bogie's
  inertia: about x, y and z
  mirror: *mirror
rail_vehicle.Joint: {mirror: *mirror}
rail_vehicle.Pulling: &series
  _title: pulling
  series_stiffness: in series with a damper
  mirror: *mirror
rail_vehicle.Twisting: {<<: *series, _title: with about}
rail_vehicle.Bushing:
  stiffness: along x, y and z
  damping: likewise
  angular_stiffness: about x, y and z
  angular_damping: likewise
  mirror: *mirror
rail_vehicle.Wheel:
  profile: by default s1002; conical has its flange
  file: instead, a Simpack .prw file or a CSV table of y and z
  conicity: of a conical wheel
  radius: at the running circle
  back_to_back: between a wheelset's wheels
  back_to_origin: from a wheel's back to its running circle

wind.Stations: {stations_per_span: "where loads on the wires are exchanged; 0 for none"}
wind.ForeignWind: {_title: an FMU}
wind.Wind:
  speed: over the ground; this or file is needed
  yaw: where it comes from; 0 is ahead, and 90 deg the left
  file: a measured CSV record of time, speed, and optionally yaw and vertical
  turbulence: by default the wind is smooth
  gusts: each adds to the mean speed with the shape 1 − cos
  density: of the air
  wires: their coefficients
wind.WireCoefficients: {drag_coefficient: on the diameter, lift_coefficient: likewise}
wind.Turbulence:
  spectrum: of all three components
  intensity: standard deviation over mean speed; along the wind, across it and upward
  length_scale: likewise
  decay: of the coherence with distance and frequency
  highest_frequency: of the spectrum
  seed: chooses the phases
wind.Gust:
  speed: at its peak
  time: when it begins, with duration; by default always
  duration: of the whole gust
  position: of its middle, with length; by default everywhere
  length: of the whole gust

contact.Contact:
  law: a spring, Hertz's law with hysteresis, or a constraint
  stiffness: of the penalty
  damping: of the penalty
  hertz: for that law
  friction: the coefficient of sliding
  spread: the length of wire over which the force is spread
  spatial: find the contact in three dimensions; by default true with friction, a mechanism or a head that rolls
contact.Hertz:
  stiffness: in N/mⁿ
  exponent: n
  restitution: of an impact
  least_impact_speed: bounds the hysteresis of a slow impact
limits.Limits:
  min_mean_force: by speed
  max_mean_force: by speed
  max_force: by speed
  max_std_ratio: standard deviation over mean; 0.3 in ac
  min_statistical_force: mean less three standard deviations; 0 in ac
  max_uplift: at a steady arm; 120 mm in ac. A design needs room for twice the simulated uplift
  max_vertical_range: of the contact point; 80 mm in ac
  max_lateral_offset: of the contact point from the track's centre; 400 mm in ac
limits.SpeedBand:
  up_to: the highest speed of this band; by default any
  constant: the force is constant + quadratic v², with v in km/h
  quadratic: see constant

schema.Study:
  format: the number of the file's format
  name: heads the report; by default the file's
  scenario: a file beside the study, or a shipped name
  set: scenario keys that hold for all trials, as --set gives them
  seed: of the random draws and of the optimiser
  sweep: for each scenario key, a list or a range; every combination is run
  random: for each scenario key, a distribution
  trials: how many draws of random, at each point or for each design
  accuracy: the relative half-width of a mean's interval for which the number of trials is stated
  confidence: of the intervals
  time_limit: for one trial, by the clock
  optimise: seeks the least standard deviation over mean of the force
  parametric: builds a static model of the line for any dropper lengths
schema.Range: {from: the first value, to: the last, step: between them}
schema.Distribution:
  normal: "[mean, standard deviation]"
  lognormal: "[mean, standard deviation] of the value itself"
  uniform: "[lowest, highest]"
  choice: values that are equally likely
  seed: true, or the word seed alone, draws a whole number for a scenario's seed
schema.Optimise:
  method: CMA-ES, or differential evolution
  runs: the budget of simulations
  population: designs in a generation
  dropper_heights: vary the wire's height at each dropper
  dropper_spacing: vary the droppers' places
  keys: vary these scenario keys, each within [lowest, highest]
  speeds: judge a design at each; by default at the scenario's
  aggregate: over speeds, draws and pantographs
  search_with: scenario keys that make the search cheaper; the best designs are then confirmed without them
schema.Heights:
  max_sag: to either side of the chord
  min_force: in any dropper at rest
schema.Spacing: {max_shift: "of a dropper, as a share of the distance to its nearer neighbour"}
schema.Parametric:
  spans: the first and the last whose droppers vary
  range: of each length, to either side
  checks: direct solves at random lengths to compare with
