using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Tests.Changes;
using SdeCluster.Inference.Trends;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Trends;

public class MeanSearchTests(ITestOutputHelper output)
{
    [Fact]
    [Trait("Category", "Slow")]
    public void The_probability_of_a_change_in_a_short_series_is_near_that_of_an_enumeration()
    {
        const int Length = 24;
        List<double> errors = [];
        Cases.Check(10, random =>
        {
            var (cut, step) = (6 + random.Below(12), 2 + (4 * random.Uniform()));
            var series = new TimeSeries([.. random.Normals(Length).Select((x, t) => t < cut ? x : x + step)]);
            var plain = MeanModel.Plain(PreparedSeries.Plain(series.Values, 0).Standardised);

            // Every degree, with a random walk or a uniform coefficient of the noise, and a uniform log variance.
            double LogEvidence(params Shock[] shocks) =>
                LogSpace.Sum([
                    .. from degree in Enumerable.Range(0, 4)
                    from k in Enumerable.Range(-1, 17)
                    from logVariance in Enumerable.Range(-12, 14)
                    let model = plain with
                    {
                        Degree = degree,
                        Shocks = shocks,
                        Noise =
                        [
                            new NoisePiece(
                                0,
                                [k < 0 ? NoisePiece.OfWalk : ((k + 0.5) / 8) - 1],
                                Math.Exp(0.4 * logVariance)
                            ),
                        ],
                    }
                    select KalmanFilter.Filter(model).LogLikelihood
                        + model.LogPriorOfParts
                        - model.Noise[0].LogPrior(Length)
                        + Math.Log(k < 0 ? 0.3 : 0.7 / 16),
                ]);
            var ofOne = LogSpace.Sum([
                .. from at in Enumerable.Range(2, Length - 3)
                from kind in Enumerable.Range(1, 3)
                select LogEvidence(new Shock(at, (ShockKind)kind)),
            ]);
            var expected = 1 / (1 + (Math.Exp(LogEvidence() - ofOne) * Length / 0.2));

            var settings = new SweepSettings
            {
                Changes = ChangeMethod.Gaussian,
                MaxSegments = 2,
                MinSegment = Length,
            };
            var found = Problem.Prepare(series, settings).Plan.Settled.SegmentCountProbability(2)[1];

            output.WriteLine($"{found:F3} for {expected:F3}");
            errors.Add(Math.Abs(found - expected));
        });

        Assert.InRange(errors.Max(), 0, 0.2);
        Assert.InRange(errors.Average(), 0, 0.07);
    }

    [Theory]
    [InlineData("walk")]
    [InlineData("red")]
    [InlineData("growth")]
    [InlineData("slow wave")]
    [InlineData("sawtooth")]
    [InlineData("pulses")]
    public void What_has_no_change_is_not_cut(string kind)
    {
        double[] Make(RandomStream random) =>
            kind switch
            {
                "walk" => NoisySeries.Ar([1], 400, random.Normal),
                "red" => NoisySeries.Ar([0.93], 400, () => NoisySeries.Student(random)),
                "growth" => [.. random.Normals(400).Select((x, t) => x + (10 * Math.Exp(t / 150.0)))],
                "slow wave" => [.. random.Normals(400).Select((x, t) => x + (8 * Math.Sin(t / 17.0)))],
                "sawtooth" => NoisySeries.Sawtooth(random, 600),
                _ => [.. random.Normals(1200).Select((x, t) => x - (t % 141.3 < 6 ? 6 : 0))],
            };

        Assert.InRange(
            Enumerable.Range(0, 6).Count(seed => Prepared(Make(new RandomStream(seed))).Plan.Settled.Cuts.Length > 0),
            0,
            1
        );
    }

    [Fact]
    public void A_random_walk_stays_noise_and_a_jump_in_it_is_a_step()
    {
        var walks = Enumerable
            .Range(0, 12)
            .Select(seed => NoisySeries.Ar([1], 400, new RandomStream(seed).Normal))
            .ToList();

        Assert.InRange(walks.Count(walk => Prepared(walk).Mean.IsConstant), 9, 12);
        Assert.All(walks.Take(4), walk =>
            Assert.Equal([250], Prepared([.. walk.Select((x, t) => t < 250 ? x : x + 20)]).Plan.Settled.Cuts)
        );
    }

    [Fact]
    public void A_step_is_found_among_sixteen_values_and_four_from_an_end() => Cases.Check(6, random =>
        {
            Assert.Equal([8], Prepared([.. random.Normals(16).Select((x, t) => t < 8 ? x : x + 20)]).Plan.Settled.Cuts);
            Assert.Equal(
                [196],
                Prepared([.. random.Normals(200).Select((x, t) => t < 196 ? x : x + 20)]).Plan.Settled.Cuts
            );
        });

    [Fact]
    public void A_plain_step_is_found_whatever_the_waveform_or_the_bursts_around_it() => Cases.Check(3, random =>
        {
            foreach (var noise in new[] { NoisySeries.Sawtooth(random, 900), NoisySeries.Garch(random, 900) })
            {
                Assert.Contains(Prepared([.. noise.Select((x, t) => t < 500 ? x : x + 6)]).Mean.Shocks, shock =>
                    Math.Abs(shock.Position - 500) <= 1
                );
            }
        });

    [Fact]
    public void A_switch_without_noise_changes_at_every_throw()
    {
        int[] throws = [7, 52, 100, 150, 191];

        Assert.Equal(
            throws,
            Prepared([.. Enumerable.Range(0, 200).Select(t => throws.Count(at => t >= at) % 2 * 5.0)]).Plan.Settled.Cuts
        );
    }

    [Fact]
    public void Steps_at_even_intervals_are_still_steps() =>
        Cases.Check(3, random =>
            Cases.Close(
                Enumerable.Range(1, 9).Select(i => 60.0 * i),
                Prepared([.. random.Normals(600).Select((x, t) => x + (t / 60 % 2 * 5))])
                    .Plan.Settled.Cuts.Select(cut => (double)cut),
                1
            )
        );

    [Fact]
    public void Heavy_tails_do_not_split_a_series_too_short_to_check()
    {
        double[] Noise(RandomStream random) => NoisySeries.Ar([0.3], 90, () => NoisySeries.Student(random));

        Assert.InRange(
            Enumerable
                .Range(0, 60)
                .Count(seed => Prepared(Noise(new RandomStream(seed))).Plan.Settled.SpectralCuts.Length > 0),
            0,
            1
        );
    }

    [Fact]
    public void A_step_across_a_gap_may_be_anywhere_in_it()
    {
        double[] values =
        [
            .. new RandomStream(1)
                .Normals(300)
                .Select(
                    (x, t) =>
                        t is >= 100 and < 140 ? double.NaN
                        : t < 120 ? x
                        : x + 8
                ),
        ];

        var cut = Assert.Single(Prepared(values).Plan.Settled.Found).Position;

        Assert.Equal(1.0 / 41, cut.At(105), 0.005);
        Assert.Equal(1, cut.Between(100, 140), 0.01);
    }

    [Fact]
    public void A_burst_is_an_event_unless_it_recurs() => Cases.Check(4, random =>
        {
            var noise = NoisySeries.Ar([0.6], 1500, random.Normal);
            double[] WithBursts(int period) =>
                [.. noise.Select((x, t) => t % period is >= 100 and < 115 ? x + (25 * random.Normal()) : x)];

            var once = Prepared(WithBursts(1500));

            var (start, end) = Assert.Single(once.Mean.Events).Extent;
            Assert.InRange(start, 99, 102);
            Assert.InRange(end, 113, 117);
            Assert.Empty(once.Plan.Settled.Cuts);
            Assert.Empty(Prepared(WithBursts(150)).Mean.Events);
        });

    [Fact]
    [Trait("Category", "Slow")]
    public void Changes_of_the_sizes_that_could_be_missed_are_found_about_nine_times_in_ten()
    {
        var (steps, powers) = (0, 0);
        Cases.Check(30, random =>
        {
            var noise = NoisySeries.Ar(
                [0.5 * random.Uniform()],
                200 + random.Below(400),
                random.Below(2) == 0 ? random.Normal : () => NoisySeries.Student(random)
            );
            var problem = Prepared(noise);
            var factor = Math.Sqrt(Inference.Summaries.MeanReport.SmallestPowerRatio(problem));
            bool IsFound(Func<double, double> change) =>
                Prepared([.. noise.Select((x, t) => 2 * t < noise.Length ? x : change(x))]) is var changed
                && (changed.Plan.Settled.Cuts.Length > 0 || changed.DriftOf(0) is not null);
            steps += IsFound(x => x + problem.Mean.SmallestStep) ? 1 : 0;
            powers += IsFound(x => x * factor) ? 1 : 0;
        });

        output.WriteLine($"{steps} steps and {powers} changes of power of 30");
        Assert.InRange(steps, 24, 30);
        Assert.InRange(powers, 24, 30);
    }

    private static Problem Prepared(double[] values) => Problem.Prepare(new TimeSeries(values), new SweepSettings());
}
