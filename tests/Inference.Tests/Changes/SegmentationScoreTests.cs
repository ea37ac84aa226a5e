using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Changes;

public class SegmentationScoreTests
{
    [Theory]
    [InlineData(new int[0], new int[0], 1, 1)]
    [InlineData(new int[0], new[] { 300 }, 0.7, 0)]
    [InlineData(new[] { 500 }, new int[0], 0.5, 0)]
    [InlineData(new[] { 500 }, new[] { 510 }, (0.5 * 500 / 510) + (0.5 * 490 / 500), 1)]
    [InlineData(new[] { 500 }, new[] { 495, 505 }, 0.99, 2.0 / 3)]
    [InlineData(new[] { 200, 600 }, new[] { 600 }, (0.2 / 3) + (0.4 * 2 / 3) + 0.4, 2.0 / 3)]
    public void Scores_are_those_of_their_definitions(int[] truth, int[] found, double covering, double f1)
    {
        var score = SegmentationScore.Of(truth, found, 1000);
        Assert.Equal(covering, score.Covering, 1e-12);
        Assert.Equal(f1, score.F1, 1e-12);
    }
}
