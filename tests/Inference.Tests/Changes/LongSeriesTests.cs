using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions.Scores;
using SdeCluster.Inference.Partitions.Search;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Changes;

public class LongSeriesTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Category", "Slow")]
    public void A_settled_cuts_interval_holds_whether_or_not_the_recursion_runs_through_it(bool continuing)
    {
        const int Cut = 3000;
        bool Holds(int seed)
        {
            var random = new RandomStream(seed);
            double[] values =
            [
                .. NoisySeries.Ar([0.9], Cut, random.Normal),
                .. NoisySeries.Ar([1.69, -0.81], Cut, random.Normal),
            ];
            for (var t = Cut; continuing && t < values.Length; t++)
            {
                values[t] = (1.69 * values[t - 1]) - (0.81 * values[t - 2]) + random.Normal();
            }

            var position = Assert.Single(Settle(values, [Cut + 60]).Found).Position;
            return position.Quantile(0.025) <= Cut && Cut <= position.Quantile(0.975);
        }

        Assert.InRange(Enumerable.Range(0, 100).Count(Holds), 89, 100);
    }

    [Theory]
    [InlineData(2960, 3300)]
    [InlineData(2700, 3040)]
    [InlineData(2900, 3100)]
    [InlineData(2980, 3020)]
    [InlineData(1000, 3010)]
    public void Of_two_rough_cuts_about_one_change_only_the_true_one_is_kept(int first, int second)
    {
        var random = new RandomStream(first);
        double[] values =
        [
            .. NoisySeries.Ar([0.9], 3000, random.Normal),
            .. NoisySeries.Ar([-0.9], 3000, random.Normal),
        ];

        var settled = Settle(values, [first, second]);

        Assert.InRange(Assert.Single(settled.Cuts), 2990, 3010);
        Assert.InRange(Assert.Single(settled.Found).Probability, 0.99, 1);
    }

    [Fact]
    public void The_jump_where_a_sharp_process_starts_afresh_is_no_segment_of_its_own() => Cases.Check(20, random =>
        {
            double[] values =
            [
                .. NoisySeries.Ar([0.9, -0.9, 0.9, -0.9], 3000, random.Normal),
                .. NoisySeries.Ar([1.97, -0.98], 3000, random.Normal),
            ];

            var settled = Settle(values, [2964, 3004]);

            Assert.InRange(Assert.Single(settled.Cuts), 2990, 3010);
        });

    [Fact]
    public void A_short_segment_that_is_real_keeps_both_its_cuts()
    {
        var random = new RandomStream(4);
        double[] values =
        [
            .. NoisySeries.Ar([0.5], 3000, random.Normal),
            .. NoisySeries.Ar([-0.9], 60, () => 4 * random.Normal()),
            .. NoisySeries.Ar([0.2], 3000, random.Normal),
        ];

        var cuts = Settle(values, [2995, 3065]).Cuts;

        Cases.Close([3000, 3060], cuts.Select(cut => (double)cut), 5);
    }

    [Fact]
    public void Heavy_tails_in_many_segments_are_not_taken_for_bursts_but_bursts_are()
    {
        const int Length = 1000;
        var random = new RandomStream(3);
        int[] cuts = [.. Enumerable.Range(1, 199).Select(j => j * Length)];
        var values = NoisySeries
            .Ar([0.4], 200 * Length, () => NoisySeries.Student(random))
            .Select((value, t) => t / Length % 2 == 0 ? value : 3 * value);
        var bursts = NoisySeries.Stationary["GARCH"](random, 200 * Length);

        Assert.False(NoiseCheck.Of([.. values], cuts).IsDependent);
        Assert.True(NoiseCheck.Of(bursts, cuts).IsDependent);
    }

    [Fact]
    public void A_limit_on_segments_keeps_the_stronger_of_two_settled_cuts()
    {
        var random = new RandomStream(2);
        double[] values =
        [
            .. NoisySeries.Ar([0.5], 3000, random.Normal),
            .. NoisySeries.Ar([0.2], 3000, random.Normal),
            .. NoisySeries.Ar([-0.9], 3000, random.Normal),
        ];

        Assert.Equal(2, Settle(values, [3000, 6000], 3).Cuts.Length);
        Assert.InRange(Assert.Single(Settle(values, [3000, 6000], 2).Cuts), 5980, 6020);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Both_kernels_fit_a_series_too_long_for_chains_to_move_its_cuts()
    {
        var random = new RandomStream(6);
        double[] values =
        [
            .. NoisySeries.Ar([0.5], 80_000, random.Normal),
            .. NoisySeries.Ar([-0.4], 30_000, random.Normal),
        ];
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [Kernel.Spline, Kernel.Arma],
            Bases = [10],
            Changes = ChangeMethod.Auto,
            Chains = 1,
            Iterations = 100,
        };

        var result = Sweep.Run(new TimeSeries(values), settings);

        Assert.Equal(ChangeMethod.Gaussian, result.Changes.Method);
        Assert.InRange(Assert.Single(result.Optimal.ChangePoints).Index, 79_970, 80_030);
        Assert.All([result.Optimal, result.Smallest], fit =>
        {
            var first = fit.Segments[0];
            Cases.Close(first.Frequency.Select(f => -Math.Log(1.25 - double.CosPi(2 * f))), first.LogPsdMean, 0.08);
        });
    }

    [Fact]
    public void The_grid_of_a_very_long_series_is_bounded_and_keeps_a_line_with_its_feet()
    {
        const int Line = 1_234_567;
        double[] logPsd = [.. Enumerable.Range(0, 2_500_001).Select(j => j == Line ? 9 : Math.Sin(j * 1e-5))];

        var kept = ReportedGrid.Indices(5_000_000, logPsd);

        Assert.InRange(kept.Length, 8192, 20_000);
        Assert.Superset(new HashSet<int> { 0, 1, Line - 1, Line, Line + 1, 2_500_000 }, kept.ToHashSet());
        Assert.Equal(1001, ReportedGrid.Indices(ReportedGrid.LongestInFull, logPsd[..1001]).Length);
        Assert.InRange(ReportedGrid.Indices(5_000_000, logPsd[..5001]).Length, 128, 300);
    }

    private static (int[] Cuts, IReadOnlyList<WeighedCut> Found) Settle(
        double[] values,
        int[] rough,
        int maxSegments = 10
    )
    {
        var score = new SeededScore(new SpectrumScore(values, 40, hasLevels: false, isGaussian: true), rough);
        var found = ChangeSearch
            .Posterior(ChangeSearch.Of(score, new Partitions.PartitionPrior(values.Length, maxSegments, 40)))
            .Found;
        return ([.. found.Select(cut => cut.Position.Quantile(0.5))], found);
    }
}
