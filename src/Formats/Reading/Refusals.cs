using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading;

internal static class Refusals
{
    /// <summary>Runs a step, and starts any refusal with words that say what it is about.</summary>
    public static T Prefaced<T>(string preface, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(preface + Message.Of(error), error);
        }
    }
}
