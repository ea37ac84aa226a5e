using System.Globalization;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Cycles;

public class CycleTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Kernels = [Kernel.Arma],
        Bases = [12],
        Chains = 1,
        Iterations = 300,
    };
    private static readonly SweepSettings s_whole = new() { MaxSegments = 1, Mean = MeanChoice.Constant };

    [Theory]
    [InlineData("sawtooth")]
    [InlineData("square")]
    [InlineData("pulses")]
    [InlineData("no fundamental")]
    [Trait("Category", "Slow")]
    public void A_waveform_is_one_cycle(string shape) => Cases.Check(3, random =>
        {
            var (values, period) = Waveforms.Draw(shape, random);

            var cycle = Assert.Single(Found(new TimeSeries(values), new SweepSettings()).Cycles);

            Assert.Equal(period, cycle.Period, cycle.PeriodUpper - cycle.PeriodLower);
            Assert.InRange(cycle.Harmonics, 3, 512);
        });

    [Theory]
    [InlineData(1)]
    [InlineData(39)]
    [Trait("Category", "Slow")]
    public void Loud_pulses_whose_period_is_nearly_a_fraction_keep_that_period(int replicate)
    {
        var (values, period) = Waveforms.Draw("pulses", new RandomStream(2029, 6, replicate));

        Assert.Equal(period, Assert.Single(Found(new TimeSeries(values), s_whole).Cycles).Period, 0.01);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(14)]
    [Trait("Category", "Slow")]
    public void A_square_wave_is_not_cut_where_an_edge_slips_to_the_next_sample(int replicate)
    {
        var (values, period) = Waveforms.Draw("square", new RandomStream(2029, 6, replicate));

        Assert.Equal(period, Assert.Single(Found(new TimeSeries(values), new SweepSettings()).Cycles).Period, 0.01);
    }

    [Fact]
    public void A_short_season_in_red_noise_has_a_false_companion_in_at_most_one_series_of_twenty()
    {
        var alone = Enumerable
            .Range(0, 200)
            .Count(replicate =>
            {
                var noise = new Autoregression([0.8]).Simulate(120, new RandomStream(replicate));
                double[] values =
                [
                    .. noise.Select((e, t) => e + (6 * double.CosPi(t / 6.0)) + (3 * double.SinPi(t / 3.0))),
                ];
                return Found(new TimeSeries(values), s_whole).Cycles is [{ Period: > 11.8 and < 12.2 }];
            });

        Assert.InRange(alone, 190, 200);
    }

    [Theory]
    [InlineData(0.1, 0.13)]
    [InlineData(0.02, 0.14)]
    [InlineData(0.1, 0.25)]
    [InlineData(0.1, 0.102)]
    [InlineData(0.1, 0.2003)]
    public void Unrelated_lines_are_not_joined(double first, double second)
    {
        var values = Noisy(1000, t => (8 * double.CosPi(2 * first * t)) + (5 * double.SinPi(2 * second * t)));

        var cycles = Found(new TimeSeries(values), s_whole).Cycles;

        Cases.Close([first, second], cycles.Select(cycle => cycle.Frequency), 2e-5);
    }

    [Theory]
    [InlineData(new[] { 0.0 })]
    [InlineData(new[] { 0.95 })]
    [InlineData(new[] { 1.5, -0.97 })]
    public void Noise_has_no_cycle_however_sharp_its_peak(double[] coefficients) =>
        Cases.Check(10, random =>
            Assert.Empty(Found(new TimeSeries(new Autoregression(coefficients).Simulate(600, random)), s_whole).Cycles)
        );

    [Fact]
    [Trait("Category", "Slow")]
    public void Sixty_lines_are_all_found_with_their_phases_although_a_fifth_is_missing()
    {
        var random = new RandomStream(4);
        var truth = Enumerable
            .Range(0, 60)
            .Select(i => (Frequency: 0.02 + (0.0075 * (i + (0.7 * random.Uniform()))), Phase: 6 * random.Uniform()))
            .ToList();
        var values = Noisy(3000, t =>
            random.Uniform() < 0.2
                ? double.NaN
                : truth.Sum(line => 2 * Math.Cos((2 * Math.PI * line.Frequency * t) + line.Phase))
        );

        var lines = Found(new TimeSeries(values), s_whole)
            .Lines.Where(line => line.Amplitude > 1)
            .OrderBy(line => line.Frequency)
            .ToList();

        Cases.Close([.. truth.Select(line => line.Frequency)], lines.Select(line => line.Frequency), 3e-5);
        var covered = truth
            .Zip(lines)
            .Count(pair =>
                Math.Abs(
                    Math.IEEERemainder(
                        pair.First.Phase
                            + (2 * Math.PI * pair.First.Frequency * (pair.Second.PhaseIndex.Value - 1))
                            - pair.Second.Phase.Value,
                        2 * Math.PI
                    )
                )
                < pair.Second.PhaseUpper - pair.Second.Phase
            );
        Assert.InRange(covered, 52, 60);
    }

    [Fact]
    public void A_given_period_is_answered_whether_it_is_there_or_not()
    {
        var series = new TimeSeries(Noisy(600, t => 0.4 * double.CosPi(2 * t / 7.3)), Rate: 10);

        var report = Found(series, new SweepSettings { Periods = [0.73, 1.9] });

        Cases.Close([0.73, 1.9], report.Cycles.Select(cycle => cycle.PeriodUpper), 1e-12);
        Assert.InRange(report.Cycles[0].Probability, 0.95, 1);
        Assert.InRange(report.Cycles[1].Probability, 0, 0.5);
        Assert.All(report.Lines, line => Assert.Equal(1, line.Cycle));
        Assert.Contains(
            "two samples",
            Assert.Throws<InvalidInputException>(() => Found(series, new SweepSettings { Periods = [0.1] })).Message
        );
    }

    [Fact]
    public void A_given_period_that_is_a_harmonic_is_found()
    {
        var series = new TimeSeries(
            Noisy(600, t =>
                (5 * double.CosPi(2 * t / 24.0)) + (2 * double.CosPi(2 * t / 12.0)) + double.CosPi(2 * t / 8.0)
            )
        );

        var cycles = Found(series, new SweepSettings { Periods = [12, 2] }).Cycles;

        Cases.Close([24, 12, 2], cycles.Select(cycle => cycle.Period), 0.02);
        Assert.Equal([true, true, false], cycles.Select(cycle => cycle.Probability > 0.5));
        Assert.Equal(2, cycles[1].Amplitude, 0.3);
    }

    [Theory]
    [InlineData(7, true)]
    [InlineData(7.03, false)]
    public void The_week_is_taken_for_known_only_if_it_fits(double period, bool isKnown)
    {
        var series = new TimeSeries(Noisy(500, t => 3 * double.CosPi(2 * t / period)))
        {
            TimeUnit = "day",
            Times = [.. Enumerable.Range(0, 500).Select(t => $"{new DateOnly(2020, 1, 1).AddDays(t):O}")],
        };

        var cycle = Assert.Single(Found(series, new SweepSettings()).Cycles);

        Assert.Equal(isKnown, cycle.IsKnown);
        Assert.Equal(period, cycle.Period, isKnown ? 1e-12 : 0.005);
    }

    [Theory]
    [InlineData(Transform.Root4)]
    [InlineData(Transform.Sqrt)]
    public void A_season_whose_shape_drifts_keeps_the_year(Transform root)
    {
        double[] passengers =
        [
            .. File.ReadLines(Repository.PathOf("examples/airline.csv"))
                .Skip(1)
                .Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture)),
        ];

        var cycle = Found(
            new TimeSeries(passengers, 12) { TimeUnit = "year" },
            new SweepSettings { Transforms = [root, Transform.Diff] }
        ).Cycles[0];

        Assert.InRange(1, cycle.PeriodLower, cycle.PeriodUpper);
        Assert.InRange(cycle.Harmonics, 5, 6);
    }

    [Fact]
    public void A_modulated_tone_has_sidebands_and_its_envelope_has_their_spacing()
    {
        var series = new TimeSeries(
            Noisy(2000, t => 6 * (1 + (0.6 * double.CosPi(2 * 0.0117 * t))) * double.CosPi(2 * 0.3071 * t)),
            Rate: 1000
        );

        var sidebands = Assert.Single(Sweep.Run(series, s_quick with { MaxSegments = 1 }).Shown.Segments[0].Sidebands);
        var envelope = Found(series, s_whole with { Transforms = [Transform.Envelope] }).Cycles[0];

        Assert.Equal(307.1, sidebands.Carrier, 0.02);
        Assert.Equal(11.7, sidebands.Spacing, 0.02);
        Assert.Equal(11.7, envelope.Frequency, 0.02);
        Assert.Equal(3.6, envelope.Amplitude, 0.4);
    }

    [Theory]
    [InlineData("pure-sine", 99.9, new[] { 1.0 })]
    [InlineData("transit", 48, new[] { 3.7 })]
    [InlineData("office-load", 1, new[] { 24.0, 168 })]
    [Trait("Category", "Slow")]
    public void The_plain_cases_have_their_cycles(string name, double rate, double[] periods)
    {
        var result = Sweep.Run(new TimeSeries(Read(name), rate), s_quick);

        var segment = Assert.Single(result.Shown.Segments);
        Cases.Close(
            [.. periods.Select(_ => 1.0)],
            segment.Cycles.Zip(periods, (cycle, period) => cycle.Period / period),
            0.002
        );
        Assert.Equal(periods.Length, segment.Cycles.Count);
        Assert.DoesNotContain(segment.Peaks, peak => peak is { IsLine: false, IsCredible: true, Period: not null });
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("trend", StringComparison.Ordinal));
    }

    [Fact]
    public void A_clean_signals_floor_is_its_own()
    {
        var result = Sweep.Run(new TimeSeries(Read("floor")), s_quick);

        var segment = Assert.Single(result.Shown.Segments);
        Assert.Single(segment.Lines);
        Assert.Equal(-41.4, segment.BackgroundLogPsd.Average(), 0.2);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("floor", StringComparison.Ordinal));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_filters_edges_are_named_and_make_no_peak()
    {
        var segment = Assert.Single(
            Sweep
                .Run(new TimeSeries(Read("eeg-filtered"), 250), new SweepSettings { Bases = [30, 46, 60] })
                .Shown.Segments
        );

        var peak = Assert.Single(segment.Peaks, peak => peak.IsCredible);
        Assert.Equal(10, peak.Frequency, 0.6);
        Assert.InRange(Math.Exp(peak.Height.Value), 5, 10);
        Assert.Equal(
            [FilterKind.HighPass, FilterKind.LowPass, FilterKind.Notch],
            segment.Filters.Select(filter => filter.Kind)
        );
        Cases.Close([5, 100, 60], segment.Filters.Select(filter => filter.Frequency), 1.5);
    }

    [Fact]
    public void Predictions_match_those_of_the_true_process()
    {
        const double Keep = 0.8;
        var noise = new Autoregression([Keep]).Simulate(3000, new RandomStream(6));
        static double Mean(int t) =>
            50 + (0.01 * t) + (6 * double.CosPi(2 * t / 37.3)) + (3 * double.SinPi(4 * t / 37.3));
        var series = new TimeSeries([.. noise.Select((e, t) => t == 1000 ? double.NaN : Mean(t) + e)], Rate: 4);
        var result = Sweep.Run(series, s_quick with { OneSided = true });

        var (gap, ahead) = (Assert.Single(Prediction.InGaps(series, result)), Prediction.Ahead(series, result, 100));

        Assert.Equal(1001, gap.Index);
        Assert.Equal(Mean(1000) + (Keep * (noise[999] + noise[1001]) / (1 + (Keep * Keep))), gap.Value, 0.2);
        Assert.Equal(1.96 / Math.Sqrt(1 + (Keep * Keep)), gap.Upper - gap.Value, 0.2);
        foreach (var (i, next) in ahead.Index())
        {
            var carried = Math.Pow(Keep, i + 1);
            Assert.Equal(Mean(3000 + i), next.Mean, 1.5 * (next.MeanUpper - next.Mean));
            Assert.Equal(Mean(3000 + i) + (carried * noise[^1]), next.Value, 0.9);
            Assert.Equal(
                1.96 * Math.Sqrt((1 - (carried * carried)) / (1 - (Keep * Keep))),
                next.Upper - next.Value,
                0.4
            );
        }

        Assert.Throws<InvalidInputException>(() => Prediction.Ahead(series, result, 0));
    }

    private static CycleReport Found(TimeSeries series, SweepSettings settings)
    {
        var problem = Problem.Prepare(series, settings);
        Assert.Empty(problem.Plan.Likeliest);
        return new CycleReport(problem, 0, new Extent(0, problem.Series.Values.Count));
    }

    private static double[] Noisy(int length, Func<int, double> mean) =>
        [.. new Autoregression([0.5]).Simulate(length, new RandomStream(5)).Select((e, t) => e + mean(t))];

    private static double[] Read(string name) =>
        [
            .. File.ReadLines(Repository.PathOf($"tests/Inference.Tests/Changes/Series/{name}.csv"))
                .Select(line => line.Split(',')[^1])
                .Where(cell => !char.IsLetter(cell[0]))
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
}
