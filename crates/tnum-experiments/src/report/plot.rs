//! SVG plots.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const GREY: RGBColor = RGBColor(160, 160, 160);
const FONT: (&str, u32) = ("sans-serif", 17);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A name, and points of rising `x` with the share of the samples up to each.
pub(super) type Curve = (String, Vec<(f64, f64)>);

fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> String {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
        let drawn = area
            .fill(&WHITE)
            .and_then(|()| draw(&area))
            .and_then(|()| area.present());
        drawn.expect("writing to a string cannot fail");
    }
    text
}

/// Cumulative distributions, as steps.
pub(super) fn cumulative(curves: &[Curve], x_range: Range<f64>, x_label: &str) -> String {
    svg((860, 400), |area| {
        let mut chart = (ChartBuilder::on(area).margin(15))
            .x_label_area_size(45)
            .y_label_area_size(60)
            .build_cartesian_2d(x_range.clone(), 0.0..102.0)?;
        let whole = |number: &f64| format!("{number:.0}");
        (chart.configure_mesh().max_light_lines(0).label_style(FONT))
            .bold_line_style(BLACK.mix(0.1))
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .x_desc(x_label)
            .y_desc("pairs up to here, %")
            .draw()?;
        for ((name, points), colour) in curves.iter().zip(COLOURS) {
            let mut steps = vec![(x_range.start, 0.0)];
            for &(x, share) in points.iter().filter(|(x, _)| x_range.contains(x)) {
                steps.extend([(x, steps[steps.len() - 1].1), (x, 100.0 * share)]);
            }
            steps.push((x_range.end, steps[steps.len() - 1].1));
            let style = colour.stroke_width(2);
            (chart
                .draw_series(LineSeries::new(steps, style))?
                .label(name))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        (chart.configure_series_labels().label_font(FONT))
            .position(SeriesLabelPosition::LowerRight)
            .background_style(WHITE.mix(0.9))
            .draw()
    })
}

/// Two panels of bars: each multiplication's share of optimal answers in percent, and its
/// nanoseconds a call. The first is highlighted.
pub fn headline(rows: &[(&str, f64, f64)]) -> String {
    const ROW: i32 = 30;
    const LONGEST_BAR: f64 = 270.0;
    svg((860, 50 + ROW as u32 * rows.len() as u32), |area| {
        let label = |text: &str, at, align| {
            area.draw_text(
                text,
                &TextStyle::from(FONT).pos(Pos::new(align, VPos::Center)),
                at,
            )
        };
        label("optimal answers, all 8-bit pairs", (150, 18), HPos::Left)?;
        label(
            "nanoseconds a call, random 64-bit pairs",
            (510, 18),
            HPos::Left,
        )?;
        let slowest = rows
            .iter()
            .map(|&(_, _, time)| time)
            .fold(f64::MIN_POSITIVE, f64::max);
        for (index, &(name, share, time)) in (0..).zip(rows) {
            let (y, colour) = (55 + ROW * index, if index == 0 { COLOURS[0] } else { GREY });
            label(name, (140, y), HPos::Right)?;
            let bars = [
                (150, share / 100.0, format!("{share:.1}%")),
                (510, time / slowest, format!("{time:.0}")),
            ];
            for (x, length, text) in bars {
                let end = x + (LONGEST_BAR * length) as i32;
                area.draw(&Rectangle::new(
                    [(x, y - 10), (end, y + 10)],
                    colour.filled(),
                ))?;
                label(&text, (end + 6, y), HPos::Left)?;
            }
        }
        Ok(())
    })
}

/// A Hasse diagram. Each level lists its elements' labels, from the bottom, and `covers` joins
/// elements by their level and place.
pub(super) fn hasse(
    levels: &[Vec<[String; 2]>],
    covers: impl Fn((usize, usize), usize) -> bool,
) -> String {
    const SIZE: (i32, i32) = (430, 380);
    let centre = |level: usize, place: usize| {
        let x = SIZE.0 * (2 * place as i32 + 1) / (2 * levels[level].len() as i32);
        (
            x,
            SIZE.1 - 30 - (SIZE.1 - 60) * level as i32 / (levels.len() as i32 - 1),
        )
    };
    svg((SIZE.0 as u32, SIZE.1 as u32), |area| {
        let centred = TextStyle::from(FONT).pos(Pos::new(HPos::Center, VPos::Center));
        for (level, elements) in levels.iter().enumerate() {
            for (place, [name, note]) in elements.iter().enumerate() {
                let (x, y) = centre(level, place);
                let uppers = 0..levels.get(level + 1).map_or(0, Vec::len);
                for upper in uppers.filter(|&upper| covers((level, place), upper)) {
                    let (upper_x, upper_y) = centre(level + 1, upper);
                    let clearance = if levels[level + 1][upper][1].is_empty() {
                        12
                    } else {
                        28
                    };
                    area.draw(&PathElement::new(
                        [(x, y - 12), (upper_x, upper_y + clearance)],
                        GREY,
                    ))?;
                }
                area.draw_text(name, &centred, (x, y))?;
                area.draw_text(note, &centred.color(&COLOURS[0]), (x, y + 17))?;
            }
        }
        Ok(())
    })
}
