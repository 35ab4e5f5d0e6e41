//! The shared sort against the standard one.

use korrelat::sorting::Sorting;
use rand::RngExt;

use crate::support::seeded;

#[test]
fn it_orders_as_the_standard_stable_sort_does() {
    let mut random = seeded(1);
    for count in (0..60).chain([1000]) {
        let mut own: Vec<(u8, usize)> = (0..count).map(|place| (random.random_range(0..9), place)).collect();
        let mut standard = own.clone();
        own.order_by_key(|item| item.0);
        standard.sort_by_key(|item| item.0);
        assert_eq!(own, standard);
    }
}
