package pipeline

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"evacgis/cmd/evacgis/internal/evacuation"
	"evacgis/export"
	"evacgis/internal/fault"
	"evacgis/model/traffic"
)

const (
	// afterInterrupt is how long a plan's simulation may go on once the user has stopped the command.
	afterInterrupt = 800 * time.Millisecond
	// afterInterruptOfSeveral is less, as several plans under way take longer to write.
	afterInterruptOfSeveral = 150 * time.Millisecond
)

// readySimulation reads and checks what the simulation of a plan will need, so
// that bad input fails before solving. It returns the time to keep for it too.
func (r *run) readySimulation(ctx context.Context) (*evacuation.Setup, time.Duration, error) {
	setup, err := r.setUpTraffic(ctx, len(r.study.Zone) > 0)
	if err == nil && setup.Egress != nil && len(setup.Egress.Exits) == 0 {
		r.warnTraffic("No road leads out of the zone or the road file, so only the traffic to the shelters is simulated; give --exits to count everyone.")
		setup, err = r.setUpTraffic(ctx, false)
	}
	if err == nil && setup.Egress != nil && r.settings.OutboundBackground {
		err = r.addOutbound(ctx, setup)
	}
	if err != nil {
		return nil, 0, err
	}
	// A trip passes about as many junctions as lie along one side of the network.
	// A car that chooses its way costs several times what one on a route does.
	people, perJunction := r.instance.PeakEvacuees(), 100*time.Nanosecond
	if setup.Egress != nil {
		perJunction *= 4
		for _, h := range setup.Egress.Homes {
			people += h.People
		}
	}
	junctions := people / r.settings.PersonsPerVehicle * math.Sqrt(float64(len(r.study.Arcs)))
	return setup, time.Duration(min(junctions*float64(perJunction), float64(time.Hour))), nil
}

// addOutbound adds, to the other traffic on each arc of the instance, the people
// who drive it on their way to an exit.
func (r *run) addOutbound(ctx context.Context, setup *evacuation.Setup) error {
	// A route with no arcs keeps those who go to a shelter off the roads.
	var sheltered []evacuation.Route
	for _, o := range r.instance.Origins {
		sheltered = append(sheltered, evacuation.Route{Origin: o.Row, People: o.Nominal})
	}
	c, err := setup.Case(sheltered, false)
	if err != nil {
		return err
	}
	outbound, err := c.Run(ctx, traffic.Options{})
	if err != nil {
		return err
	}
	for a, use := range outbound.Result.Links {
		r.instance.Arcs[a].Background += float64(use.Cars) * r.settings.PersonsPerVehicle
	}
	return nil
}

// setUpTraffic is evacuation.Prepare for a run, and passes on its warnings.
func (r *run) setUpTraffic(ctx context.Context, everyone bool) (*evacuation.Setup, error) {
	setup, err := evacuation.Prepare(ctx, r.study, &r.settings, everyone)
	if err == nil && everyone {
		for _, w := range setup.Egress.Warnings {
			r.warnTraffic(w.Message)
		}
	}
	return setup, err
}

func (r *run) warnTraffic(message string) {
	r.warnings = append(slices.Clip(r.warnings), message)
	r.session.out.Warn("simulation", message)
}

// simulate drives the run's plan. Soon after the time limit or the end of ctx
// it gives up, and returns nil with a warning. It fails only on an internal error.
func (r *run) simulate(ctx context.Context, setup *evacuation.Setup) (*export.Simulation, error) {
	ss := r.session
	// Even a run that is already late gets the moment that a small case needs.
	limit := max(time.Until(ss.started.Add(ss.settings.TimeLimit+grace/2)), afterInterrupt)
	work, cancel := context.WithTimeout(context.WithoutCancel(ctx), limit)
	defer cancel()
	wait := afterInterrupt
	if ss.plans > 1 {
		wait = afterInterruptOfSeveral
	}
	defer context.AfterFunc(ctx, func() { time.AfterFunc(wait, cancel) })()

	var turnouts [2]*export.Traffic
	expected, err := setup.Case(r.routesToShelter(), false)
	if err == nil {
		turnouts, err = r.drive(work, work, expected, func(float64) {})
	}
	why := "within --time-limit"
	if ctx.Err() != nil {
		why = "after the interrupt"
	}
	switch {
	case err != nil && (cutShort(err) || fault.ExitCode(err) == fault.ExitInput):
		cause := "there was no time " + why + "; evacgis clearance --plan does it"
		if !cutShort(err) {
			cause = err.Error()
		}
		r.warnTraffic("The plan's traffic was not simulated: " + cause + ". The times given are the delay curve's, which holds no queue and may be far too low.")
		return nil, nil
	case err != nil:
		return nil, err
	case turnouts[1] == nil:
		r.warnTraffic("There was no time " + why + " to simulate the high turnout.")
	}
	return export.NewSimulation(r.study, turnouts[0], turnouts[1]), nil
}

func cutShort(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// routesToShelter returns the routes of the run's plan, if it has one.
func (r *run) routesToShelter() []evacuation.Route {
	if r.result == nil {
		return nil
	}
	return evacuation.Routes(r.instance, r.result.Plan)
}

// drive simulates the expected and the high turnout side by side, each until
// its context ends. The high one is nil if it was cut short.
func (r *run) drive(ctx, highCtx context.Context, expected *evacuation.Case, progress func(share float64)) (turnouts [2]*export.Traffic, err error) {
	high, err := expected.Case(r.routesToShelter(), true)
	if err != nil {
		return turnouts, err
	}
	same := slices.Equal(expected.Homes, high.Homes)
	highCtx, cancel := context.WithCancel(highCtx)
	defer cancel()
	var highErr error
	var other sync.WaitGroup
	if !same {
		other.Go(func() {
			highErr = fault.Catch(func() (err error) {
				turnouts[1], err = high.Run(highCtx, traffic.Options{Frames: true})
				return err
			})
		})
	}
	if turnouts[0], err = expected.Run(ctx, traffic.Options{Frames: true, Progress: progress}); err != nil {
		cancel()
	}
	if other.Wait(); same {
		turnouts[1] = turnouts[0]
	}
	if err == nil && !cutShort(highErr) {
		err = highErr
	}
	return turnouts, err
}
