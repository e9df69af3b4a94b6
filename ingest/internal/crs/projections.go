package crs

import "math"

// The formulas are the standard ones of IOGP Guidance Note 7-2.

const degree = math.Pi / 180

// inverse takes metres from the false origin to the longitude east of the
// central meridian and the latitude, in radians. Either is NaN off the map.
type inverse func(x, y float64) (east, phi float64)

var methods = map[string]func(grid, ellipsoid) inverse{
	"tmerc":        transverseMercator,
	"lcc":          lambertConic,
	"aea":          albers,
	"merc":         mercator,
	"omerc":        obliqueMercator,
	"omerc-centre": obliqueMercator,
}

type ellipsoid struct{ a, f, e float64 }

func newEllipsoid(radius, invFlattening float64) ellipsoid {
	if invFlattening == 0 {
		return ellipsoid{a: radius}
	}
	f := 1 / invFlattening
	return ellipsoid{a: radius, f: f, e: math.Sqrt(f * (2 - f))}
}

// parallel returns the radius of a parallel on an ellipsoid of radius 1.
func (el ellipsoid) parallel(phi float64) float64 {
	s := el.e * math.Sin(phi)
	return math.Cos(phi) / math.Sqrt(1-s*s)
}

// isometric returns the isometric latitude.
func (el ellipsoid) isometric(phi float64) float64 {
	return math.Asinh(math.Tan(phi)) - el.e*math.Atanh(el.e*math.Sin(phi))
}

// latitude inverts isometric. Each round gains over two digits.
func (el ellipsoid) latitude(psi float64) float64 {
	sin := math.Tanh(psi)
	for range 5 {
		sin = math.Tanh(psi + el.e*math.Atanh(el.e*sin))
	}
	return math.Asin(sin)
}

// area is proportional to the area between the equator and a parallel.
func (el ellipsoid) area(sinPhi float64) float64 {
	if el.e == 0 {
		return 2 * sinPhi
	}
	s := el.e * sinPhi
	return (1 - el.e*el.e) * (sinPhi/(1-s*s) + math.Atanh(s)/el.e)
}

// transverseMercator uses Krüger's series to the third order, which is good to
// a millimetre within 3,000 km of the central meridian.
func transverseMercator(g grid, el ellipsoid) inverse {
	n := el.f / (2 - el.f)
	n2, n3 := n*n, n*n*n
	radius := g.scale * el.a / (1 + n) * (1 + n2/4 + n2*n2/64)
	forward := [3]float64{n/2 - 2*n2/3 + 5*n3/16, 13*n2/48 - 3*n3/5, 61 * n3 / 240}
	back := [3]float64{n/2 - 2*n2/3 + 37*n3/96, n2/48 + n3/15, 17 * n3 / 480}
	conformal := math.Atan(math.Sinh(el.isometric(g.lat0 * degree)))
	origin := conformal
	for i, h := range forward {
		origin += h * math.Sin(float64(2*i+2)*conformal)
	}
	return func(x, y float64) (float64, float64) {
		xi, eta := y/radius+origin, x/radius
		if math.Abs(xi) > math.Pi/2 || math.Abs(eta) > 1 {
			return math.NaN(), math.NaN()
		}
		xi0, eta0 := xi, eta
		for i, h := range back {
			j := float64(2*i + 2)
			xi0 -= h * math.Sin(j*xi) * math.Cosh(j*eta)
			eta0 -= h * math.Cos(j*xi) * math.Sinh(j*eta)
		}
		return math.Atan2(math.Sinh(eta0), math.Cos(xi0)), el.latitude(math.Atanh(math.Sin(xi0) / math.Cosh(eta0)))
	}
}

// polar returns a point's distance from a cone's apex, signed as the cone's
// constant n, and its longitude.
func polar(x, y, n float64) (rho, east float64) {
	sign := math.Copysign(1, n)
	return sign * math.Hypot(x, y), math.Atan2(sign*x, sign*y) / n
}

func lambertConic(g grid, el ellipsoid) inverse {
	phi1, phi2 := g.lat1*degree, g.lat2*degree
	n, psi1 := math.Sin(phi1), el.isometric(phi1)
	if math.Abs(phi1-phi2) > 1e-9 {
		n = math.Log(el.parallel(phi1)/el.parallel(phi2)) / (el.isometric(phi2) - psi1)
	}
	rho1 := g.scale * el.a * el.parallel(phi1) / n
	rho0 := rho1 * math.Exp(n*(psi1-el.isometric(g.lat0*degree)))
	return func(x, y float64) (float64, float64) {
		rho, east := polar(x, rho0-y, n)
		return east, el.latitude(psi1 - math.Log(rho/rho1)/n)
	}
}

func albers(g grid, el ellipsoid) inverse {
	phi1, phi2 := g.lat1*degree, g.lat2*degree
	m1, m2 := el.parallel(phi1), el.parallel(phi2)
	n, q1 := math.Sin(phi1), el.area(math.Sin(phi1))
	if math.Abs(phi1-phi2) > 1e-9 {
		n = (m1*m1 - m2*m2) / (el.area(math.Sin(phi2)) - q1)
	}
	c := m1*m1 + n*q1
	rho0 := el.a * math.Sqrt(c-n*el.area(math.Sin(g.lat0*degree))) / n
	e2 := el.e * el.e
	return func(x, y float64) (float64, float64) {
		rho, east := polar(x, rho0-y, n)
		q := (c - rho*rho*n*n/(el.a*el.a)) / n
		sin := q / 2
		for range 3 { // Newton's method
			w := 1 - e2*sin*sin
			sin += (q - el.area(sin)) * w * w / (2 * (1 - e2))
		}
		return east, math.Asin(sin)
	}
}

func mercator(g grid, el ellipsoid) inverse {
	radius := g.scale * el.a * el.parallel(g.lat1*degree)
	return func(x, y float64) (float64, float64) { return x / radius, el.latitude(y / radius) }
}

// obliqueMercator is Hotine's projection, as in Alaska zone 1 and Michigan GeoRef.
func obliqueMercator(g grid, el ellipsoid) inverse {
	sin0, cos0 := math.Sincos(g.lat0 * degree)
	e2, side := el.e*el.e, math.Copysign(1, g.lat0)
	b := math.Sqrt(1 + e2*math.Pow(cos0, 4)/(1-e2))
	a := el.a * b * g.scale * math.Sqrt(1-e2) / (1 - e2*sin0*sin0)
	d := max(1, b*math.Sqrt(1-e2)/(cos0*math.Sqrt(1-e2*sin0*sin0)))
	root := math.Sqrt(d*d - 1)
	logH := math.Log(d+side*root) - b*el.isometric(g.lat0*degree)
	gamma0 := math.Asin(math.Sin(g.azimuth*degree) / d)
	east0 := -math.Asin(max(-1, min(1, side*root*math.Tan(gamma0)))) / b
	var centre float64
	if g.method == "omerc-centre" {
		centre = side * math.Abs(a/b*math.Atan(root/math.Cos(g.azimuth*degree)))
	}
	sinGrid, cosGrid := math.Sincos(g.angle * degree)
	sinGamma, cosGamma := math.Sincos(gamma0)
	return func(x, y float64) (float64, float64) {
		v, u := b/a*(x*cosGrid-y*sinGrid), b/a*(y*cosGrid+x*sinGrid+centre)
		if math.Abs(u) > math.Pi {
			return math.NaN(), math.NaN()
		}
		s := -math.Sinh(v)
		up := (math.Sin(u)*cosGamma + s*sinGamma) / math.Cosh(v)
		return east0 - math.Atan2(s*cosGamma-math.Sin(u)*sinGamma, math.Cos(u))/b, el.latitude((math.Atanh(up) - logH) / b)
	}
}
