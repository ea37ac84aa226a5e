using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Metrics;

public class MetricTests
{
    private static readonly Metric[] s_notDistances = [Metric.ProximityMatched, Metric.Coverage];

    [Theory]
    [InlineData(new[] { 0.11, 0.19 }, true)]
    [InlineData(new[] { 0.11, 0.12 }, false)]
    [InlineData(new[] { 0.11 }, false)]
    public void The_papers_examples_of_proximity_matching(double[] estimated, bool matches) =>
        Assert.Equal(matches ? [0, 1] : null, PeakDistances.Match([0.1, 0.2], estimated));

    [Fact]
    public void A_tie_is_no_match() => Assert.Null(PeakDistances.Match([0.1, 0.3], [0.2, 0.4]));

    [Fact]
    public void A_small_case_worked_by_formula()
    {
        double[] frequency = [0, 0.1, 0.2, 0.3, 0.4],
            truth = [0, 4, 0, 3, 0],
            estimate = [1, 2, 5, 1, 1];

        var scores = new Scoring(new(), P: 2).Score(
            new(frequency, estimate, [.. estimate.Select(g => g - 1.5)], [.. estimate.Select(g => g + 1.5)]),
            truth
        );

        Cases.Close(
            [Math.Sqrt(35.0 / 5), 11.0 / 5, 5.0 / 5, 0.1, 1, 0.4, 0, 0.1, Math.Sqrt((1.0 / 2) + (5.0 / 4))],
            new[]
            {
                Metric.Rmse,
                Metric.Mae,
                Metric.Wasserstein,
                Metric.PeakFrequencyError,
                Metric.PeakAmplitudeError,
                Metric.Coverage,
                Metric.ProximityMatched,
                Metric.FrequencySemiMetric,
                Metric.AmplitudeSemiMetric,
            }.Select(metric => scores[metric]),
            1e-12
        );
        Assert.DoesNotContain(Metric.MatchedAmplitudeDistance, scores.Keys);
    }

    [Fact]
    public void Every_distance_is_symmetric_and_zero_on_equal_curves() => Cases.Check(200, random =>
        {
            var scoring = new Scoring(new(), 1 + (4 * random.Uniform()));
            double[] frequency = [.. Enumerable.Range(0, 60).Select(j => j / 118.0)],
                first = Wiggle(random),
                second = [.. first.Zip(Wiggle(random), (a, b) => a + (0.3 * b))];

            var (there, back, same) = (
                scoring.Score(new(frequency, first), second),
                scoring.Score(new(frequency, second), first),
                scoring.Score(new(frequency, first), first)
            );

            Assert.Equal(there.Keys, back.Keys);
            Cases.Close(there.Values, back.Values, 1e-12);
            Assert.All(same.Where(score => !s_notDistances.Contains(score.Key)), score => Assert.Equal(0, score.Value));
            Assert.True(
                there[Metric.Wasserstein] <= there[Metric.Mae] + 1e-12 && there[Metric.Mae] <= there[Metric.Rmse]
            );
        });

    [Fact]
    public void The_semi_metric_is_the_matched_distance_when_the_criterion_holds() => Cases.Check(200, random =>
        {
            double[] truth = [.. Enumerable.Range(0, 1 + random.Below(6)).Select(i => i + (0.3 * random.Uniform()))];
            double[] estimate =
            [
                .. truth.Select(peak => peak + (0.6 * (random.Uniform() - 0.5))).OrderBy(_ => random.Uniform()),
            ];
            var p = Math.Pow(500, random.Uniform());

            var partners = PeakDistances.Match(estimate, truth);

            Assert.Equal(
                PeakDistances.Norm(partners.Select((partner, i) => estimate[i] - truth[partner]), p),
                PeakDistances.SemiMetric(estimate, truth, p),
                1e-12
            );
        });

    internal static double[] Wiggle(RandomStream random)
    {
        var coefficients = random.Normals(8);
        return
        [
            .. Enumerable
                .Range(0, 60)
                .Select(j => coefficients.Select((c, k) => c * Math.Cos(Math.PI * k * j / 59)).Sum()),
        ];
    }
}
