package webhook

import "time"

// Timestamp writes an event's time: to the millisecond, unless it has more.
func Timestamp(at time.Time) string {
	if at.Nanosecond()%int(time.Millisecond) != 0 {
		return at.Format("2006-01-02T15:04:05.000000Z07:00")
	}
	return at.Format("2006-01-02T15:04:05.000Z07:00")
}

// timestamps gives each event a millisecond of its own, also while the clock stands still.
// Where the clock is set back over the same milliseconds, the microseconds tell them apart.
type timestamps struct {
	clock    time.Time     // as it stood at the latest event
	last     time.Time     // the millisecond that the latest event got
	setbacks time.Duration // a microsecond for each time that the clock went back
}

func (s *timestamps) next(now time.Time) time.Time {
	now = now.Truncate(time.Millisecond)
	switch {
	case now.Before(s.clock):
		s.last, s.setbacks = now, (s.setbacks+time.Microsecond)%time.Millisecond
	case now.After(s.last):
		s.last = now
	default:
		s.last = s.last.Add(time.Millisecond)
	}
	s.clock = now
	return s.last.Add(s.setbacks)
}
