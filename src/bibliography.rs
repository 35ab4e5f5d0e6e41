//! The publications behind the methods. `docs/methods.md` says where Korrelat departs from them.
//!
//! From Polotsk State University:
//!
//! - **Mickevich 2009**: Mickevich, Paradnya and Plyuta, *Algorithms for adjusting geodetic networks by the
//!   correlate method*. Conditions, the ways to get B, recurrent and multi-criteria adjustment, conditioning.
//! - **Budo 2011**: Budo, *Adjustment of dependent results of measurements*; and Budo and Mickevich on the
//!   linear generalised Lp method. Generalised Lp and its two Newton iterations.
//! - **Zueva, Strok and Shnitko**: *Solving the multiple linear intersection on ellipsoid by nonlinear
//!   programming method*. The five searches.
//! - **Shnitko**: on Yurshansky's method of estimating the accuracy of geodetic networks.
//!
//! Standard techniques are named where they are used: Chan, Golub and Mulet's primal-dual linearisation,
//! Mehrotra's predictor and corrector, Takahashi's selected inverse, Potter's square root, Baarda's and Pope's tests, Förstner's variance
//! components, and Karney's geodesics through `geographiclib-rs`.
