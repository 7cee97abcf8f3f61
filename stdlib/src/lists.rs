//! Lists, for writing functions of your own.

use strd_vm::{Context, Fault, Kind, List, Operand, Problem, Ratio, Result, Value, cost};

use crate::parameter::{Argument, At, Change, CountOrNone, Read};

builtins! {
    group "lists";

    /// One item of a list, counting from 0. Of a pattern, that part of each `a:b:c`, or a rest where there is none.
    ///
    /// example: nth 1 ([0 1], [5 6]) => [5 6]
    /// example: nth 1 [c3:0.5 e3:1 g3] => [0.5 1 ~]
    fn nth(cx, index: At<Ratio> = "which item, from 0", list: Items = "the list, or the pattern of parts") -> Anything {
        let place = usize::try_from(index.floor_i64()).ok().filter(|_| index.is_whole());
        match &list.0.value {
            Value::List(items) => match place.and_then(|place| items.get(place)) {
                Some(item) => item.value.clone(),
                None => return Err(index.place.blame(Problem::NoSuchItem { index: index.value.clone(), length: items.len() })),
            },
            _ => {
                if place.is_none() {
                    index.place.senseless(cx, &index, "a whole number, at least 0", None);
                }
                list.0.map_values(cx, list.0.value.holds(), move |_, hap| {
                    let Some(part) = place.and_then(|place| hap.value.parts().get(place)) else { return Ok(false) };
                    hap.value = part.clone();
                    Ok(true)
                })?
            }
        }
    }

    /// Changes each item of a list by a function.
    ///
    /// example: seq (map (add 10) (1, 2, 3)) => [11 12 13]
    fn map(cx, change: Change = "what to do to each item", list: Items = "the list") -> List {
        cx.spend(list.0.items().len() * cost::ITEM)?;
        Value::List(List::new(list.0.items().iter().map(|item| change.of_value(cx, item)).collect::<Result<_>>()?)?)
    }

    /// How many items a list has.
    ///
    /// example: n (length (5, 6, 7)) => n 3
    fn length(_, list: Items = "the list") -> Number {
        list.0.items().len()
    }

    /// The list of whole numbers from 0 up to one less than a count.
    ///
    /// example: seq (upTo 4) => [0 1 2 3]
    fn upTo(cx, count: At<CountOrNone> = "how many numbers") -> List {
        cx.spend(count.0 * cost::ITEM)?;
        Value::List(List::new((0..count.0).map(|number| Operand::new(number.into(), count.place.origin)).collect())?)
    }
}

/// A list of anything, which may be empty.
struct Items(Operand);

impl Read for Items {
    const KIND: Kind = Kind::List;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        match operand.value {
            Value::Record(_) => Err(Fault::wrong_kind(Kind::List, &operand.value)),
            _ => Ok(Self(operand.clone())),
        }
    }
}
